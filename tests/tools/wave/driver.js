// @ts-check
// Works the page as a user would, through its events, and logs what it then shows.

/** @param {string} name */
function laneNamed(name) {
    return data.lanes.findIndex(lane => lane.name === name);
}

/**
 * Where on the window a pixel of the timeline lies, in a lane and between two of its levels.
 * @param {string} name @param {number} pixel
 */
function pointOf(name, pixel, height = 0.5) {
    const box = canvas.getBoundingClientRect();
    return {
        clientX: box.left + xOf(pixel * STEPS),
        clientY: box.top + view.rows[laneNamed(name)].base - height * view.railSpacing,
        bubbles: true,
        cancelable: true,
    };
}

/** @param {PointerEventInit} point */
function clickAt(point) {
    for (const type of ["pointermove", "pointerdown", "pointerup", "click"]) {
        canvas.dispatchEvent(new PointerEvent(type, point));
    }
}

/** @param {...string} names */
function press(...names) {
    names.forEach(key => canvas.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true})));
}

/** @param {HTMLInputElement} input @param {number} value */
function enter(input, value) {
    input.value = String(value);
    input.dispatchEvent(new Event("change"));
}

/** @param {string} heading */
function logView(heading) {
    drawChart();
    log(`${heading}: ${decimal(view.start / STEPS, 1)} for ${decimal(view.span / STEPS, 1)}`);
}

/** @param {...string} selectors */
function logPanels(...selectors) {
    for (const selector of selectors) {
        const parts = [".what", ".where", ".place", "code", "mark", "p[id]"].flatMap(
            part => [...element(selector).querySelectorAll(part)]);
        log(`${selector}:`, parts.map(part => part.textContent).join(" | "));
    }
}

/**
 * The levels of a lane at which the canvas has ink.
 * @param {string} name @param {number} pixel
 */
function inkedLevels(name, pixel) {
    drawChart();
    return [LOW, HIGH, TOP].filter(level => {
        const y = yOf(laneNamed(name), level);
        const [red, green, blue] = pen.getImageData(xOf(pixel * STEPS), y, 1, 1).data;
        return red + green + blue < 400;
    });
}

function exploreWorkedExample() {
    log(document.title, "|", element("#facts").textContent);
    log("lanes:", ...data.lanes.map(lane => lane.name));
    logView("opened");
    clickAt(pointOf("V2", 5000, 1.6));
    logPanels("#edge-a");
    press("Escape");

    enter(lineInput, 1);
    logView("line 1");
    log("V2 is drawn at", ...[150, 500, 850].flatMap(pixel => inkedLevels("V2", 1790 + pixel)));
    clickAt(pointOf("V4", 1790 + 60));
    clickAt(pointOf("V2", 1790 + 895));
    logPanels("#edge-a", "#edge-b", "#measure");

    element("#show-pixel").click();
    logView("pixel");
    clickAt(pointOf("RG", 2690));
    clickAt(pointOf("H1", 2690.5));
    logPanels("#edge-a", "#edge-b", "#measure");

    // Down to HD, down to V1, and along its one pulse.
    press("Escape", "l", "ArrowDown", "ArrowDown", "Enter", ".", "Enter");
    logPanels("#measure");
    press("Escape", "l");
    canvas.dispatchEvent(new WheelEvent("wheel", {...pointOf("HD", 1790), deltaY: -200}));
    logView("wheel");
    const grip = pointOf("HD", 2200);
    const dragged = {...grip, clientX: grip.clientX - plotWidth() / 5, buttons: 1};
    canvas.dispatchEvent(new PointerEvent("pointerdown", grip));
    canvas.dispatchEvent(new PointerEvent("pointermove", dragged));
    canvas.dispatchEvent(new PointerEvent("click", dragged));
    logView("dragged");
    log("marks:", view.marked.length);
    element("#show-all").click();
    logView("all");
}

/** Every edge of the lanes that are not clocks, as the page finds them, in nanoseconds. */
function listEdges() {
    data.lanes.forEach(({name, clock}, lane) => {
        const history = [];
        for (let /** @type {number | null} */ time = 0; !clock && time !== null;
             time = findEdge(lane, time, duration)) {
            history.push(`${levelAt(lane, time)}@${Math.round(time / stepsPerSecond * 1e9)}`);
        }
        log(`${name}:`, ...history);
    });
}

/** Zooms from everything down to a pixel, and logs the most work that one frame took. */
function countWork() {
    let calls = 0;
    let most = 0;
    const counted = runLevels;
    /** @type {typeof runLevels} */
    const counting = (...given) => (calls++, counted(...given));
    Object.assign(window, {runLevels: counting});
    logView("opened");
    press("ArrowDown");
    for (let zooms = 0; zooms < 40; zooms++) {
        calls = 0;
        drawChart();
        most = Math.max(most, calls);
        press("+");
    }
    log("span:", view.span / STEPS);
    log("calls a column:", most / plotWidth() / data.lanes.length);
    enter(fieldInput, 900);
    enter(lineInput, 4094);
    press("Escape", "ArrowDown", "Enter");
    logPanels("#edge-a");
}

function showHostileText() {
    log("title:", element("#title").textContent);
    enter(lineInput, 0);
    clickAt(pointOf("CLPOB", 20));
    logPanels("#edge-a");
    log("elements:", document.querySelectorAll("img, b").length);
}
