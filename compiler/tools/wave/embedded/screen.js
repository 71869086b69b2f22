// @ts-check
// The canvas: which time and which lane lie where on it, and what the user has picked out.
// Positions are CSS pixels.

/** @typedef {{lane: number, time: number}} Edge */
/**
 * `base` is the low level's height, and `rise` is from there to the next level.
 * @typedef {{top: number, base: number, bottom: number, rise: number}} Row
 */

const NAMES_WIDTH = 116;
const RIGHT_MARGIN = 32; // Room for the label of an edge at the far right.
const RULER_HEIGHT = 18;
const STRIP_HEIGHT = 30;
const RULERS_HEIGHT = STRIP_HEIGHT + 5 * RULER_HEIGHT;
const CAPTURE_INSET = 3;
const NARROWEST_VIEW = 2 * STEPS;

/** @param {string} selector @param {ParentNode} within */
function element(selector, within = document) {
    return /** @type {HTMLElement} */ (within.querySelector(selector));
}

const canvas = /** @type {HTMLCanvasElement} */ (element("#chart"));
const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

const view = {
    start: 0,
    span: 1,
    pinLevels: data.pinLevels,
    width: 0,
    height: 0,
    /** @type {Row[]} */
    rows: [],
    /** @type {Record<string, string>} */
    colors: {},
    /** @type {Edge | null} The edge under the pointer, or the one that the keys have reached. */
    pointed: null,
    /** @type {Edge[]} A, and then B. */
    marked: [],
};

function plotWidth() {
    return Math.max(1, view.width - NAMES_WIDTH - RIGHT_MARGIN);
}

/** @param {number} steps */
function widthOf(steps) {
    return steps / view.span * plotWidth();
}

/** @param {number} time */
function xOf(time) {
    return NAMES_WIDTH + widthOf(time - view.start);
}

/** @param {number} x */
function timeOf(x) {
    return view.start + (x - NAMES_WIDTH) / plotWidth() * view.span;
}

/**
 * Whether a lane is drawn low while it is active.
 * @param {number} lane
 */
function isTurnedOver(lane) {
    return view.pinLevels && lanes[lane].activeLow;
}

/** @param {number} lane @param {number} level */
function yOf(lane, level) {
    const height = level > TOP ? HIGH : isTurnedOver(lane) ? HIGH - level : level;
    return view.rows[lane].base - view.rows[lane].rise * height;
}

function fieldInView() {
    return placeAt(view.start + view.span / 2).fieldIndex;
}

/** Whether a clock's single cycles can be told apart. */
function showsCycles() {
    return widthOf(STEPS) >= 8;
}

/** The edges A and B, the one pointed at standing in for the next to be marked. */
function measuredEdges() {
    const {marked, pointed} = view;
    const isNew =
        pointed && !marked.some(({lane, time}) => lane === pointed.lane && time === pointed.time);
    return isNew && marked.length < 2 ? [...marked, pointed] : marked;
}

/** Shares the window's height among the lanes, and reads the style sheet's colours. */
function layOut() {
    const main = element("main");
    const labelRoom = 15;
    const own = lanes.filter(lane => !lane.capture);
    const rails = own.reduce((sum, lane) => sum + (lane.gated ? 2 : 1), 0);
    const room = main.clientHeight - RULERS_HEIGHT - 8;
    const least = own.length < lanes.length ? 10 + 2 * CAPTURE_INSET : 10;
    const rise = Math.floor(clamp((room - labelRoom * own.length) / rails, least, 26));
    const gap = clamp(Math.floor((room - rise * rails) / own.length), labelRoom, 2 * labelRoom);
    let bottom = RULERS_HEIGHT + 3;
    view.rows = [];
    for (const {gated, capture} of lanes) {
        if (capture) {
            const row = view.rows[capture.over];
            const base = row.base - CAPTURE_INSET - (capture.isGate ? rise : 0);
            view.rows.push({...row, base, rise: rise - 2 * CAPTURE_INSET});
        } else {
            const top = bottom;
            bottom += gap + rise * (gated ? 2 : 1);
            view.rows.push({top, base: bottom - 2, bottom, rise});
        }
    }
    view.height = Math.max(bottom + 8, main.clientHeight);
    canvas.style.height = `${view.height}px`;
    view.width = canvas.clientWidth;
    canvas.width = Math.round(view.width * devicePixelRatio);
    canvas.height = Math.round(view.height * devicePixelRatio);
    pen.scale(devicePixelRatio, devicePixelRatio);
    const style = getComputedStyle(canvas);
    const names =
        "paper panel ink faint rule gate marker sweep exposure shutter dummy black active mixed";
    for (const name of [...names.split(" "), ...lanes.map(lane => lane.kind)]) {
        view.colors[name] = style.getPropertyValue(`--${name}`);
    }
}

/**
 * @param {string} color @param {number} left @param {number} top @param {number} right
 * @param {number} bottom
 */
function fillBox(color, left, top, right, bottom, opacity = 1) {
    // Far off the canvas, its single-precision coordinates would be too coarse.
    const from = Math.round(clamp(left, -1, view.width));
    const to = Math.round(clamp(right, -1, view.width));
    pen.fillStyle = view.colors[color];
    pen.globalAlpha = opacity;
    pen.fillRect(from, top, to - from, bottom - top);
    pen.globalAlpha = 1;
}

/**
 * Gives where the text ends.
 * @param {string} color @param {string} text @param {number} left @param {number} baseline
 */
function write(color, text, left, baseline) {
    pen.fillStyle = view.colors[color];
    pen.fillText(text, left, baseline);
    return left + pen.measureText(text).width;
}

/** @type {typeof write} The same, with a margin that is cleared of what lay there. */
const writeOver = (color, text, left, baseline) => {
    pen.strokeStyle = view.colors.paper;
    pen.lineJoin = "round";
    pen.lineWidth = 4;
    pen.strokeText(text, left, baseline);
    return write(color, text, left, baseline);
};

/** @param {number} value @param {number} places */
function decimal(value, places) {
    return String(Number(value.toFixed(places)));
}
