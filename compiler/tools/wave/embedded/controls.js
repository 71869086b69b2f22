// @ts-check
// What the pointer, the keys and the buttons do; and, at the end, the page's start.

const SNAP_DISTANCE = 12;
const DRAG_DISTANCE = 4;

const fieldInput = /** @type {HTMLInputElement} */ (element("#go-field"));
const lineInput = /** @type {HTMLInputElement} */ (element("#go-line"));
const subjectInput = /** @type {HTMLSelectElement} */ (element("#subject"));
const differenceInput = /** @type {HTMLSelectElement} */ (element("#difference"));
const levelsInput = /** @type {HTMLInputElement} */ (element("#pin-levels"));
let drawIsDue = false;
/** @type {{x: number, start: number, moved: boolean, inStrip: boolean} | null} */
let drag = null;

/** The panels change at once; the canvas, at most once a frame. */
function refresh() {
    showReadout();
    const {fieldIndex, field, line} = placeAt(view.start + view.span / 2);
    if (document.activeElement !== fieldInput && document.activeElement !== lineInput) {
        fieldInput.value = String(fieldIndex);
        lineInput.value = String(line);
    }
    lineInput.max = String(field.lines - 1);
    if (!drawIsDue) {
        drawIsDue = true;
        requestAnimationFrame(() => {
            drawIsDue = false;
            drawChart();
        });
    }
}

/** @param {number} start @param {number} span */
function show(start, span) {
    view.span = clamp(span, Math.min(NARROWEST_VIEW, duration), duration);
    view.start = clamp(start, 0, duration - view.span);
    refresh();
}

/** @param {number} time */
function isInSight(time) {
    return time >= view.start && time < view.start + view.span;
}

/** What a zoom keeps in sight: the edge last picked out, if it is on the screen. */
function focusTime() {
    const time = (view.pointed ?? view.marked[view.marked.length - 1])?.time ?? -1;
    return isInSight(time) ? time : view.start + view.span / 2;
}

/** @param {number} factor */
function zoom(factor, time = focusTime()) {
    const span = clamp(view.span * factor, NARROWEST_VIEW, duration);
    show(time - (time - view.start) * span / view.span, span);
}

/** @param {number} time */
function showLine(time) {
    const {lineStart, run} = placeAt(time);
    show(lineStart, run.period);
}

/** @param {number} index */
function showField(index) {
    show(fieldStarts[index], fieldStarts[index + 1] - fieldStarts[index]);
}

/**
 * Moves the view to a place of the strip, and keeps its zoom.
 * @param {number} x
 */
function showStripPlace(x) {
    const time = stripTime(x);
    if (view.span === placeAt(view.start).run.period) {
        showLine(time);
    } else {
        show(time - view.span / 2, view.span);
    }
}

/** The first gate line from a time on, or else the first line that reads out, or else that time. */
function firstLineOfNote(/** @type {number} */ from) {
    for (const wanted of [(/** @type {Run} */ run) => run.gate, readsOut]) {
        for (let index = placeAt(from).fieldIndex; index < fields.length; index++) {
            const {runs, starts} = fields[index];
            const found = runs.findIndex((run, each) => wanted(run) &&
                                                        fieldStarts[index] + starts[each] >= from);
            if (found >= 0) {
                return fieldStarts[index] + starts[found];
            }
        }
    }
    return from;
}

/** @param {number} index */
function openTimeline(index) {
    selectTimeline(index);
    knownPictureTimes.clear();
    view.pointed = null;
    view.marked = [];
    document.title = element("#title").textContent = `${data.name}: ${timeline.subject}`;
    element("#facts").textContent = timeline.facts;
    element("#field-label").hidden = element("#show-field").hidden = fields.length === 1;
    element("#output-key").hidden = lanesOfKind("output").length === 0;
    fieldInput.max = String(fields.length - 1);
    layOut();
    const {opening, differences, firstDrawn} = timeline;
    if (opening) {
        show(STEPS * opening[0], STEPS * (opening[1] - opening[0]));
    } else if (differences.length > 0) {
        showLine(differences[0].time);
    } else {
        const time = firstLineOfNote(firstDrawn);
        const isCaptured = lanesOfKind("capture").every(lane => levelAt(lane, time) !== UNKNOWN);
        showLine(isCaptured ? time : firstDrawn + placeAt(firstDrawn).run.period);
    }
}

/**
 * Of a lane's edges on the screen, the nearest to a time, and no further from it than `reach`.
 * @param {number} lane @param {number} time @param {number} reach @returns {Edge | null}
 */
function nearestEdge(lane, time, reach) {
    const found = [Math.ceil(time - reach) - 1, Math.floor(time + reach)]
                      .flatMap(limit => findEdge(lane, Math.floor(time), limit) ?? [])
                      .filter(isInSight)
                      .sort((left, right) => Math.abs(left - time) - Math.abs(right - time));
    return found.length > 0 ? {lane, time: found[0]} : null;
}

/** @param {MouseEvent} event */
function edgeUnder({offsetX, offsetY}) {
    const time = clamp(timeOf(offsetX), view.start, view.start + view.span);
    const edges = view.rows.flatMap((row, lane) => {
        const isOver = offsetY >= row.top + 4 && offsetY < row.bottom + 4;
        return (isOver && edgeOfLane(lane, time, offsetY)) || [];
    });
    return edges.sort((one, other) => Math.abs(one.time - time) - Math.abs(other.time - time))[0] ??
           null;
}

/** @param {number} lane @param {number} time @param {number} y @returns {Edge | null} */
function edgeOfLane(lane, time, y) {
    if (lanes[lane].clock && !showsCycles()) {
        return null;
    }
    const reach = SNAP_DISTANCE / widthOf(1);
    // Above the middle rail only a gate pulse can be meant, however many edges lie beside it.
    if (lanes[lane].gated && y < yOf(lane, HIGH) - 2) {
        const rise = findEdge(lane, Math.floor(time - reach), Math.ceil(time + reach),
                              levels => (levels & 1 << TOP) !== 0);
        if (rise !== null && widthOf((findEdge(lane, rise, duration) ?? duration) - rise) < 2) {
            return {lane, time: rise};
        }
    }
    return nearestEdge(lane, time, reach);
}

function markPointed() {
    const edges = measuredEdges();
    view.marked = !view.pointed ? [] : view.marked.length < 2 ? edges : [view.pointed];
    refresh();
}

/** @param {number} direction 1 is later, and -1 earlier. */
function pointAlong(direction) {
    const {lane, time} = view.pointed ?? {lane: 0, time: Math.floor(view.start)};
    const next = direction > 0 ? findEdge(lane, time, duration) : findEdge(lane, time - 1, 0);
    pointAt(next === null ? null : {lane, time: next});
}

/** @param {number} direction 1 is down, and -1 up. Lanes with no edge in sight are passed over. */
function pointAcross(direction) {
    const time = focusTime();
    for (let lane = (view.pointed?.lane ?? -1) + direction; lanes[lane]; lane += direction) {
        const edge = nearestEdge(lane, time, view.span);
        if (edge) {
            pointAt(edge);
            return;
        }
    }
}

/** @param {Edge | null} edge */
function pointAt(edge) {
    view.pointed = edge ?? view.pointed;
    show(!edge || isInSight(edge.time) ? view.start : edge.time - view.span / 2, view.span);
}

function clearMarks() {
    view.pointed = null;
    markPointed();
}

/** @type {Record<string, () => void>} By the button's identifier. */
const buttons = {
    "show-all": () => show(0, duration),
    "show-field": () => showField(placeAt(focusTime()).fieldIndex),
    "show-line": () => showLine(focusTime()),
    "show-pixel": () => show((Math.floor(focusTime() / STEPS) - 0.5) * STEPS, NARROWEST_VIEW),
    "zoom-in": () => zoom(1 / 2),
    "zoom-out": () => zoom(2),
};

/** @type {Record<string, () => void>} */
const keys = {
    "a": buttons["show-all"],
    "f": buttons["show-field"],
    "l": buttons["show-line"],
    "p": buttons["show-pixel"],
    "+": buttons["zoom-in"],
    "=": buttons["zoom-in"],
    "-": buttons["zoom-out"],
    "arrowleft": () => show(view.start - view.span / 8, view.span),
    "arrowright": () => show(view.start + view.span / 8, view.span),
    "arrowup": () => pointAcross(-1),
    "arrowdown": () => pointAcross(1),
    ",": () => pointAlong(-1),
    ".": () => pointAlong(1),
    "enter": markPointed,
    "escape": clearMarks,
};

for (const [identifier, action] of Object.entries(buttons)) {
    element(`#${identifier}`).addEventListener("click", action);
}

document.addEventListener("keydown", event => {
    const action = keys[event.key.toLowerCase()];
    const isOwn = event.target === fieldInput || event.target === lineInput ||
                  event.target instanceof HTMLSelectElement ||
                  (event.target instanceof HTMLButtonElement && event.key === "Enter");
    if (action && !isOwn && !event.ctrlKey && !event.metaKey && !event.altKey) {
        event.preventDefault();
        canvas.focus({preventScroll: true});
        action();
    }
});

canvas.addEventListener("wheel", event => {
    // Over the names, the wheel scrolls a chart that is taller than the window.
    if (event.offsetX < NAMES_WIDTH) {
        return;
    }
    event.preventDefault();
    canvas.focus({preventScroll: true});
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 32;
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
        show(view.start + unit * (event.deltaX || event.deltaY) / widthOf(1), view.span);
    } else {
        zoom(2 ** (unit * event.deltaY / 200), timeOf(event.offsetX));
    }
}, {passive: false});

canvas.addEventListener("pointerdown", event => {
    const inStrip = event.offsetY < STRIP_HEIGHT;
    drag = {x: event.clientX, start: view.start, moved: inStrip, inStrip};
    if (inStrip) {
        showStripPlace(event.offsetX);
    }
});

window.addEventListener("pointermove", event => {
    if (drag?.inStrip && event.buttons & 1) {
        showStripPlace(event.clientX - canvas.getBoundingClientRect().left);
    } else if (drag && event.buttons & 1) {
        drag.moved ||= Math.abs(event.clientX - drag.x) >= DRAG_DISTANCE;
        show(drag.start - (drag.moved ? event.clientX - drag.x : 0) / widthOf(1), view.span);
    } else if (event.target === canvas || view.pointed) {
        drag = null;
        view.pointed = event.target === canvas ? edgeUnder(event) : null;
        refresh();
    }
});

canvas.addEventListener("click", event => {
    if (!drag?.moved) {
        view.pointed = edgeUnder(event);
        markPointed();
    }
    drag = null;
});

fieldInput.addEventListener("change", () => {
    showField(clamp(Math.floor(Number(fieldInput.value)), 0, fields.length - 1));
});

lineInput.addEventListener("change", () => {
    const {fieldIndex, field} = placeAt(view.start + view.span / 2);
    showLine(
        lineStartOf(fieldIndex, clamp(Math.floor(Number(lineInput.value)), 0, field.lines - 1)));
});

subjectInput.addEventListener("change", () => openTimeline(subjectInput.selectedIndex));

differenceInput.addEventListener(
    "change", () => showLine(timeline.differences[differenceInput.selectedIndex].time));

levelsInput.addEventListener("change", () => {
    view.pinLevels = levelsInput.checked;
    refresh();
});

function resize() {
    layOut();
    drawChart();
}

subjectInput.append(...data.timelines.map(({subject}) => new Option(subject)));
subjectInput.selectedIndex = data.selected;
subjectInput.hidden = data.timelines.length === 1;
differenceInput.append(...timeline.differences.map(({text}) => new Option(text)));
differenceInput.hidden = timeline.differences.length === 0;
levelsInput.checked = view.pinLevels;
element("#verdict").hidden = element("#capture-key").hidden = timeline.verdict === null;
element("#verdict pre").textContent = timeline.verdict;
element("#verdict summary").textContent =
    (timeline.verdict?.match(/^The capture .*/m)?.[0] ?? "") +
    (timeline.isPart ? " It is long, so only a part of it is drawn." : "");
openTimeline(data.selected);
drawChart();
new ResizeObserver(resize).observe(element("main"));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", resize);
