// @ts-check
// Draws the canvas. The work follows the width of the screen, however many edges lie behind it.

/** @typedef {{left: number, right: number, levels: Levels}} Stretch */

const BAND_SPACING = 3; // Columns with edges that are nearer than this run together,
const BAND_COLUMNS = 6; // and this many of them make a band.
const MOST_LABELS = 60;

/**
 * A lane across the screen: stretches at one level, and single columns that hold edges.
 * @param {number} lane
 */
function stretchesOf(lane) {
    /** @type {Stretch[]} */
    const stretches = [];
    /** @param {number} left @param {number} right */
    const divide = (left, right) => {
        const from = Math.ceil(timeOf(left)) - 1;
        const levels = levelsIn(lane, Math.max(from, 0), Math.max(Math.ceil(timeOf(right)) - 1, 0));
        const last = stretches[stretches.length - 1];
        if (isSteady(levels) && last?.levels === levels) {
            last.right = right;
        } else if (isSteady(levels) || right - left === 1) {
            stretches.push({left, right, levels});
        } else {
            divide(left, (left + right) >> 1);
            divide((left + right) >> 1, right);
        }
    };
    divide(NAMES_WIDTH, NAMES_WIDTH + plotWidth());
    return stretches;
}

/**
 * Joins edges that are too close to tell apart into bands.
 * @param {Stretch[]} stretches
 */
function joinBands(stretches) {
    /** @type {Stretch[]} */
    const joined = [];
    for (let index = 0; index < stretches.length; index++) {
        let last = index;
        let columns = 0;
        for (let next = index; next < stretches.length; next++) {
            const {left, right, levels} = stretches[next];
            if (!isSteady(levels)) {
                last = next;
                columns++;
            } else if (next === index || right - left > BAND_SPACING) {
                break;
            }
        }
        if (columns >= BAND_COLUMNS) {
            const {left} = stretches[index];
            joined.push({left, right: stretches[last].right, levels: LOW_AND_HIGH});
            index = last;
        } else {
            joined.push(stretches[index]);
        }
    }
    return joined;
}

/**
 * As one dashed line, which costs far less than a box for each.
 * @param {string} color @param {number} left @param {number} top @param {number} right
 * @param {number} bottom
 */
function drawStripes(color, left, top, right, bottom) {
    pen.save();
    pen.strokeStyle = view.colors[color];
    pen.globalAlpha = 0.35;
    pen.lineWidth = bottom - top;
    pen.setLineDash([1, 2]);
    pen.beginPath();
    pen.moveTo(left, (top + bottom) / 2);
    pen.lineTo(right, (top + bottom) / 2);
    pen.stroke();
    pen.restore();
}

/** @param {number} lane */
function drawTrace(lane) {
    const color = data.lanes[lane].kind;
    const [low, high, top] = [LOW, HIGH, TOP].map(level => yOf(lane, level));
    const stretches = stretchesOf(lane);
    for (const {left, right, levels} of joinBands(stretches)) {
        const isBand = right - left > 1 && !isSteady(levels);
        if (isBand || levels === 1 << IRREGULAR) {
            fillBox(color, left, high, right, low, 0.16);
            if (isBand) {
                drawStripes(color, left, high, right, low);
            }
            fillBox(color, left, high - 1, right, high + 1);
            fillBox(color, left, low - 1, right, low + 1);
            fillBox(color, left, high, left + 1, low);
            fillBox(color, right - 1, high, right, low);
        } else if (isSteady(levels) || levels === (1 << HIGH | 1 << TOP)) {
            const y = levels === 1 << LOW ? low : high;
            fillBox(color, left, y, right, low, 0.1);
            fillBox(color, left, y - 1, right, y + 1, levels === 1 << TOP ? 0 : 1);
        } else {
            fillBox(color, left - 1, high - 1, right, low + 1);
        }
    }
    // However far out the zoom, a gate pulse stays in sight.
    for (const {left, right, levels} of stretches.filter(({levels}) => levels & 1 << TOP)) {
        const steady = isSteady(levels);
        fillBox("gate", steady ? left : left - 1, top - 1, right, high + 1, steady ? 0.2 : 1);
        fillBox("gate", left, top - 1, right, top + 1);
    }
}

/**
 * Writes each edge's pixel above it, or a clock edge's step, unless there are too many to read.
 * @param {number} lane
 */
function drawEdgeLabels(lane) {
    const inSteps = data.lanes[lane].clock !== undefined;
    const end = Math.ceil(view.start + view.span) - 1;
    /** @type {number[]} */
    const times = [];
    let next = findEdge(lane, Math.ceil(view.start) - 1, end);
    for (; next !== null && times.length <= MOST_LABELS; next = findEdge(lane, next, end)) {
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
            taken = writeOver("ink", label, left, yOf(lane, under & 1 << TOP ? TOP : HIGH) - 4) + 4;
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
    const rows = view.rows.filter((_, lane) => data.lanes[lane].clock);
    const [top, bottom] = [rows[0].top + 2, rows[rows.length - 1].bottom];
    for (const pixel of multiples(STEPS, view.start, view.start + view.span)) {
        for (const [name, step] of Object.entries(data.samples)) {
            const x = xOf(pixel + step);
            if (x >= NAMES_WIDTH && x < view.width - RIGHT_MARGIN) {
                for (let y = top; y < bottom; y += 6) {
                    fillBox("ink", x, y, x + 1, y + 3, 0.6);
                }
                writeOver("faint", name, x + 5, rows[0].base - view.railSpacing / 2 + 4);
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
    drawRulers(lines);
    drawGrid(lines);
    data.lanes.forEach((_, lane) => drawTrace(lane));
    if (widthOf(STEPS) >= 200) {
        drawSamples();
    }
    drawMarkers();
    if (lines.length > 0 && widthOf(lines[0].run.period) >= 300) {
        data.lanes.forEach((_, lane) => drawEdgeLabels(lane));
    }
    pen.font = "bold 12px system-ui, sans-serif";
    data.lanes.forEach(({kind, name}, lane) => write(kind, name, 16, view.rows[lane].base - 3));
}
