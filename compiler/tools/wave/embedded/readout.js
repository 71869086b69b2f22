// @ts-check
// The panels below the chart: the edges A and B, the sheet's words behind each, and the time
// between them. Whatever comes from the sheet goes in as text, never as markup.

/**
 * "100 px", "3 px + 24 steps".
 * @param {number} steps
 */
function describePixels(steps) {
    const rest = steps % STEPS;
    const pixels = `${(steps - rest) / STEPS} px`;
    const part = `${rest} step${rest === 1 ? "" : "s"}`;
    return rest === 0 ? pixels : steps < STEPS ? part : `${pixels} + ${part}`;
}

/**
 * Microseconds to the nanosecond, and a handier unit too where there is one.
 * @param {number} steps
 */
function describeTime(steps) {
    const microseconds = steps / stepsPerSecond * 1e6;
    const handier = microseconds >= 1e6 ? ` (${decimal(microseconds / 1e6, 3)} s)`
                    : microseconds >= 1e3 ? ` (${decimal(microseconds / 1e3, 3)} ms)`
                    : microseconds < 1 ? ` (${decimal(microseconds * 1e3, 2)} ns)`
                                       : "";
    return `${decimal(microseconds, 3)} µs${handier}`;
}

/** @param {Edge} edge */
function describeEdge({lane, time}) {
    const {name, kind, capture, activeLow} = lanes[lane];
    const [before, after] = [levelAt(lane, time - 1), levelAt(lane, time)];
    if (kind === "output") {
        return after === LOW ? `${OUTPUT_KINDS[before]} pixels end`
                             : `${OUTPUT_KINDS[after]} pixels begin`;
    }
    if (capture) {
        const verb = (after === HIGH) !== activeLow ? "rises" : "falls";
        return before === UNKNOWN  ? "the capture begins"
               : after === UNKNOWN ? "the capture ends"
                                   : `${name} ${verb} in the capture`;
    }
    if (before === IRREGULAR || after === IRREGULAR) {
        return `${name} ${after === IRREGULAR ? "begins" : "ends"} a stretch of other clocks`;
    }
    if (before === TOP || after === TOP) {
        return `${name} ${after === TOP ? "rises to" : "falls from"} the top rail`;
    }
    const atSensor = kind === "phase" || kind === "clock";
    return `${name} ${(atSensor ? ["falls", "rises"] : ["ends", "begins"])[after]}`;
}

/** @param {number} time */
function describePlace(time) {
    const {fieldIndex, line, lineStart, run} = placeAt(time);
    const step = time % STEPS;
    return [
        ...fields.length > 1 ? [`field ${fieldIndex}`] : [],
        `line ${line} (${run.name})`,
        `pixel ${(time - step - lineStart) / STEPS}`,
        ...step > 0 ? [`step ${step}`] : [],
    ].join(", ");
}

/** @param {HTMLElement} panel @param {Origin | null} origin */
function showOrigin(panel, origin) {
    const mark = document.createElement("mark");
    mark.textContent = origin?.marked ?? "";
    // The marked words must stay in sight, however much of the line comes before them.
    const before = origin?.before.trimStart().replace(/^.+(.{28})$/su, "…$1") ?? "";
    element(".place", panel).textContent = origin ? `${origin.file}:${origin.line}` : "";
    element("code", panel).replaceChildren(before, mark, origin?.after ?? "");
}

function showReadout() {
    const edges = measuredEdges();
    const prompts = ["Click an edge", "Click another, to measure"];
    [element("#edge-a"), element("#edge-b")].forEach((panel, index) => {
        const edge = edges[index];
        panel.classList.toggle("empty", !edge);
        panel.classList.toggle("unmarked", index >= view.marked.length);
        element(".what", panel).textContent = edge ? describeEdge(edge) : prompts[index];
        element(".where", panel).textContent = edge ? describePlace(edge.time) : "";
        showOrigin(panel, edge ? originAt(edge.lane, edge.time) : null);
    });
    const steps = edges.length === 2 ? edges[1].time - edges[0].time : null;
    element("#measure h2").textContent = (steps ?? 0) < 0 ? "From B to A" : "From A to B";
    element("#measure-pixels").textContent = steps === null ? "" : describePixels(Math.abs(steps));
    element("#measure-time").textContent = steps === null ? "" : describeTime(Math.abs(steps));
}
