// @ts-check
// Draws the canvas. The work follows the width of the screen, however many edges lie behind it.
//
// Each column shows the levels that a lane has in the column's own time, and so an edge is in the
// column where it falls. The one liberty is that a pulse or a gap of less than BLUR_COLUMNS is
// filled in. A band is paler in the columns where some lines have no edge.

/** @typedef {{left: number, right: number, levels: Levels, isPale: boolean}} Stretch */

const BLUR_COLUMNS = 2;
const MAX_LABELS = 60;
/** @type {Record<number, string>} The colour of each, and its name. */
const OUTPUT_KINDS = {
    [DUMMY]: "dummy",
    [BLACK]: "black",
    [ACTIVE]: "active",
    [MIXED]: "mixed"
};

/**
 * A lane across the screen, as stretches of columns that look alike.
 * @param {number} lane
 */
function stretchesOf(lane) {
    /** @type {Stretch[]} */
    const stretches = [];
    const blur = BLUR_COLUMNS / widthOf(1);
    /** @param {number} left @param {number} right */
    const divide = (left, right) => {
        const from = Math.max(Math.ceil(timeOf(left)) - 1, 0);
        const to = Math.max(Math.ceil(timeOf(right)) - 1, 0);
        const levels = levelsIn(lane, from, to, blur);
        if (!isSteady(levels) && right - left > 1) {
            divide(left, (left + right) >> 1);
            divide((left + right) >> 1, right);
            return;
        }
        const isPale = !isSteady(levels) && hasStillLine(lane, from, to);
        const last = stretches[stretches.length - 1];
        if (last?.levels === levels && last.isPale === isPale) {
            last.right = right;
        } else {
            stretches.push({left, right, levels, isPale});
        }
    };
    divide(NAMES_WIDTH, NAMES_WIDTH + plotWidth());
    return stretches;
}

/**
 * Whether a stretch has edges between its lower two levels.
 * @param {Stretch} [stretch]
 */
function isBand(stretch) {
    const levels = (stretch?.levels ?? 0) & ~(1 << UNKNOWN);
    return !isSteady(levels) && levels !== (1 << HIGH | 1 << TOP);
}

/** @param {number} lane */
function drawTrace(lane) {
    const {kind: color, capture} = lanes[lane];
    const {base: low, rise} = view.rows[lane];
    const [high, top] = [low - rise, low - 2 * rise];
    const stretches = stretchesOf(lane);
    stretches.forEach((stretch, index) => {
        const {left, right, levels} = stretch;
        /** @param {number} y */
        const rail = (y, ink = color) => fillBox(ink, left, y - 1, right, capture ? y : y + 1);
        if (isBand(stretch)) {
            fillBox(color, left, high, right, low, stretch.isPale ? 0.24 : 0.5);
            [high, low].forEach(y => rail(y));
            if (!isBand(stretches[index - 1])) {
                fillBox(color, left, high, left + 1, low);
            }
            if (!isBand(stretches[index + 1])) {
                fillBox(color, right - 1, high, right, low);
            }
        } else if (levels === 1 << IRREGULAR) {
            [high, low - (rise >> 1), low].forEach(y => rail(y));
        } else if (levels !== 1 << UNKNOWN && !(capture?.isGate && levels & 1 << LOW)) {
            const y = yOf(lane, levels & 1 << LOW ? LOW : HIGH);
            fillBox(color, left, y, right, low, capture ? 0 : 0.1);
            if (levels !== 1 << TOP) {
                rail(y);
            }
        }
        if (levels & 1 << TOP) {
            fillBox("gate", left, top, right, high + 1, isSteady(levels) ? 0.2 : 1);
            rail(top, "gate");
        }
    });
}

/**
 * A column that has several kinds of pixel shows the tallest.
 * @param {number} lane
 */
function drawOutput(lane) {
    const {base, rise} = view.rows[lane];
    /** @type {{left: number, right: number, level: number}[]} */
    const boxes = [];
    for (const {left, right, levels} of stretchesOf(lane)) {
        const last = boxes[boxes.length - 1];
        if (last?.level === highestOf(levels)) {
            last.right = right;
        } else {
            boxes.push({left, right, level: highestOf(levels)});
        }
    }
    fillBox("faint", NAMES_WIDTH, base, NAMES_WIDTH + plotWidth(), base + 1);
    for (const {left, right, level} of boxes.filter(box => box.level !== LOW)) {
        const kind = OUTPUT_KINDS[level];
        const height = Math.round(rise * Math.min(level - DUMMY + 1, 3) / 3);
        fillBox(kind, left, base - height, right, base);
    }
}

/** The capture's differences: a pointer over each, and its words if one line fills the view. */
function drawDifferences() {
    let taken = {lane: -1, right: 0};
    for (const {time, lane, text} of [...timeline.differences].sort(
             (one, other) => one.lane - other.lane || one.time - other.time)) {
        const x = Math.floor(xOf(time));
        const {top, base, bottom, rise} = view.rows[lane];
        if (x >= NAMES_WIDTH && x <= NAMES_WIDTH + plotWidth()) {
            fillBox("marker", x - 4, top + 4, x + 5, bottom + 3, 0.25);
            const width = pen.measureText(text).width;
            const left = x + 24 + width < view.width ? x + 24 : x - 24 - width;
            if (view.span <= 3 * placeAt(time).run.period &&
                (lane !== taken.lane || left > taken.right)) {
                taken = {lane, right: writeOver("marker", text, left, base - rise - 5) + 8};
            }
        }
    }
}

/**
 * Writes each edge's pixel above it, or a clock edge's step, unless there are too many to read.
 * @param {number} lane
 */
function drawEdgeLabels(lane) {
    const inSteps = lanes[lane].clock !== undefined;
    const end = Math.ceil(view.start + view.span) - 1;
    /** @type {number[]} */
    const times = [];
    let next = findEdge(lane, Math.ceil(view.start) - 1, end);
    for (; next !== null && times.length <= MAX_LABELS; next = findEdge(lane, next, end)) {
        times.push(next);
    }
    if (next !== null || (inSteps && widthOf(STEPS) < 120)) {
        return;
    }
    let taken = NAMES_WIDTH - 12;
    times.forEach((time, index) => {
        const within = time - placeAt(time).lineStart;
        const label = String(inSteps ? within % STEPS : within / STEPS);
        const width = pen.measureText(label).width;
        const x = xOf(time);
        const shared = (x + xOf(times[index + 1] ?? Infinity)) / 2 - 2;
        const left = Math.max(Math.min(x - width / 2, shared - width), taken);
        if (left <= x + 3) {
            const under = levelsIn(lane, Math.max(0, Math.floor(timeOf(left - 2))),
                                   Math.ceil(timeOf(left + width + 2)));
            const {base, rise} = view.rows[lane];
            const height = lanes[lane].gated && under & 1 << TOP ? 2 * rise : rise;
            taken = writeOver("ink", label, left, base - height - 3) + 4;
        }
    });
}

/**
 * What lies behind the traces: where lines begin, their inhibit zones, and a pixel's steps.
 * @param {Place[]} lines
 */
function drawGrid(lines) {
    /** @param {string} color @param {number} from @param {number} to @param {number} opacity */
    const shade = (color, from, to, opacity) => {
        const left = Math.max(xOf(from), NAMES_WIDTH);
        const right = Math.min(from === to ? xOf(to) + 1 : xOf(to), view.width - RIGHT_MARGIN);
        if (right > left) {
            fillBox(color, left, RULERS_HEIGHT, right, view.height, opacity);
        }
    };
    for (const {lineStart, run} of lines) {
        const end = lineStart + run.period;
        shade("rule", lineStart, lineStart, 1);
        if (widthOf(STEPS * data.inhibit) >= 2) {
            shade("gate", Math.max(lineStart, end - STEPS * data.inhibit), end, 0.12);
        }
    }
    if (widthOf(STEPS) < 24) {
        return;
    }
    for (const time of multiples(widthOf(1) >= 6 ? 1 : STEPS, view.start, view.start + view.span)) {
        shade("rule", time, time, time % STEPS === 0 ? 1 : time % (STEPS / 4) === 0 ? 0.7 : 0.3);
    }
}

/** The instants at which the video is sampled, across the lanes of the clocks. */
function drawSamples() {
    const rows = view.rows.filter((_, lane) => lanes[lane].clock);
    const [top, bottom] = [rows[0].top + 2, rows[rows.length - 1].bottom];
    for (const pixel of multiples(STEPS, view.start, view.start + view.span)) {
        for (const [name, step] of Object.entries(data.samples)) {
            const x = xOf(pixel + step);
            if (x >= NAMES_WIDTH && x < view.width - RIGHT_MARGIN) {
                for (let y = top; y < bottom; y += 6) {
                    fillBox("ink", x, y, x + 1, y + 3, 0.6);
                }
                writeOver("faint", name, x + 5, rows[0].base - rows[0].rise / 2 + 4);
            }
        }
    }
}

function drawMarkers() {
    const edges = measuredEdges();
    const right = view.width - RIGHT_MARGIN;
    if (edges.length === 2) {
        const [from, to] = edges.map(edge => clamp(xOf(edge.time), NAMES_WIDTH, right));
        fillBox("marker", Math.min(from, to), RULERS_HEIGHT, Math.max(from, to), view.height, 0.06);
    }
    [...edges, ...view.pointed ? [view.pointed] : []].forEach(({lane, time}, index) => {
        const x = xOf(time);
        if (x < NAMES_WIDTH || x > right) {
            return;
        }
        const heights = [time - 1, time].map(when => yOf(lane, levelAt(lane, when)));
        fillBox("marker", x - 1, Math.min(...heights) - 2, x + 2, Math.max(...heights) + 2);
        if (index < edges.length) {
            const color = index < view.marked.length ? "marker" : "faint";
            const isLeft = time < edges[1 - index]?.time + 1 - index;
            const tag = isLeft ? x - 14 : x;
            fillBox(color, x, RULERS_HEIGHT, x + 1, view.height, 0.7);
            fillBox(color, tag, RULERS_HEIGHT, tag + 15, RULERS_HEIGHT + 15);
            write("paper", "AB"[index], tag + 4, RULERS_HEIGHT + 12);
        }
    });
}

function drawChart() {
    const lines = linesInView();
    fillBox("paper", 0, 0, view.width, view.height);
    pen.font = "11px system-ui, sans-serif";
    drawStrip();
    drawRulers(lines);
    drawGrid(lines);
    lanes.forEach(({runs}, lane) => (runs ? drawOutput : drawTrace)(lane));
    if (widthOf(STEPS) >= 200) {
        drawSamples();
    }
    drawMarkers();
    if (lines.length > 0 && widthOf(lines[0].run.period) >= 300) {
        lanes.forEach(({capture}, lane) => capture || drawEdgeLabels(lane));
    }
    drawDifferences();
    pen.font = "bold 12px system-ui, sans-serif";
    lanes.forEach(({kind, name, capture}, lane) =>
                      capture || write(kind, name, 16, view.rows[lane].base - 2));
}
