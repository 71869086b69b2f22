// @ts-check
// Works the page as a user would, through its events, and logs what it then shows.

/** @param {string} name */
function laneNamed(name) {
    return lanes.findIndex(lane => lane.name === name);
}

/**
 * Where on the window a pixel of the timeline lies, in a lane and between two of its levels.
 * @param {string} name @param {number} pixel
 */
function pointOf(name, pixel, height = 0.5) {
    const box = canvas.getBoundingClientRect();
    return {
        clientX: box.left + xOf(pixel * STEPS),
        clientY:
            box.top + view.rows[laneNamed(name)].base - height * view.rows[laneNamed(name)].rise,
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
    return [LOW, HIGH, ...lanes[laneNamed(name)].gated ? [TOP] : []].filter(level => {
        const {base, rise} = view.rows[laneNamed(name)];
        const y = base - level * rise;
        const [red, green, blue] = pen.getImageData(xOf(pixel * STEPS), y, 1, 1).data;
        return red + green + blue < 400;
    });
}

function exploreWorkedExample() {
    log(document.title, "|", element("#facts").textContent);
    log("lanes:", ...lanes.map(lane => lane.name));
    logView("opened");
    press("a");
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
    lanes.forEach(({name, clock}, lane) => {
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
    const counted = loopLevels;
    /** @type {typeof loopLevels} */
    const counting = (...given) => (calls++, counted(...given));
    Object.assign(window, {loopLevels: counting});
    press("a", "ArrowDown");
    for (let zooms = 0; zooms < 40; zooms++) {
        calls = 0;
        drawChart();
        most = Math.max(most, calls);
        press("+");
    }
    log("span:", view.span / STEPS);
    log("calls a column:", most / plotWidth() / lanes.length);
    enter(fieldInput, 900);
    enter(lineInput, 4094);
    press("Escape", "ArrowDown", "Enter");
    logPanels("#edge-a");
}

/** @param {HTMLSelectElement} input @param {number} index */
function choose(input, index) {
    input.selectedIndex = index;
    input.dispatchEvent(new Event("change"));
}

function exploreSelector() {
    log(...Array.from(subjectInput.options, ({text, selected}) => selected ? `[${text}]` : text));
    for (let index = 0; index < subjectInput.length; index++) {
        choose(subjectInput, index);
        logView(`${document.title}, ${fields.length} of ${duration / STEPS / fields.length}`);
    }
}

function exploreCamera() {
    const kinds = ["dummy", "black", "active", "mixed"];
    const output = () => view.rows[laneNamed("output")].base - 1;
    const exposure = STRIP_HEIGHT + RULER_HEIGHT + 1;
    logColors("strip", STRIP_TOP, ["sweep", "gate", "active"]);
    for (const line of [19, 20, 22, 25, 74, 75, 80]) {
        enter(lineInput, line);
        logColors(`line ${line}`, output(), kinds, 500);
    }
    for (let width = 2.5; width < 6; width += 0.13) {
        canvas.style.width = `${NAMES_WIDTH + RIGHT_MARGIN + Math.round(100 * width)}px`;
        layOut();
        press("a");
        const rows = stretchesOf(laneNamed("output"))
                         .filter(({levels}, index, all) => levels & 1 << ACTIVE &&
                                                           !(all[index - 1].levels & 1 << ACTIVE));
        if (rows.length !== 1 && rows.length !== 50) {
            log(`at ${width} columns a line, the 50 rows are drawn as ${rows.length}`);
        }
    }
    canvas.style.width = "";
    choose(subjectInput, 1);
    press("a");
    logColors("brief", exposure, ["exposure"]);
    choose(subjectInput, 2);
    press("a");
    logColors("night", exposure, ["exposure"], 10 * fields.length);
    press("l");
    const box = canvas.getBoundingClientRect();
    clickAt({clientX: box.left + NAMES_WIDTH + 0.505 * plotWidth(), clientY: box.top + 15});
    log("line after a click on the strip:", lineInput.value);
}

function turnPinsOver() {
    const logLevels = () => log(...["HD", "V4", "CLPOB"].map(name => inkedLevels(name, 1790 + 90)));
    logLevels();
    levelsInput.click();
    logLevels();
}

function exploreCapture() {
    log(element("#verdict summary").textContent, fields.length, "fields");
    log(...Array.from(differenceInput.options, ({text}) => text));
    const {fieldIndex, line, lineStart} = placeAt(view.start);
    log("opened on field", fieldIndex, "line", line);
    clickAt(pointOf("V3", lineStart / STEPS + 50));
    clickAt(pointOf("V3", lineStart / STEPS + 54));
    logPanels("#edge-a", "#edge-b", "#measure");
}

function showHostileText() {
    log("title:", element("#title").textContent);
    enter(lineInput, 0);
    clickAt(pointOf("CLPOB", 20));
    logPanels("#edge-a");
    log("elements:", document.querySelectorAll("img, b").length);
}
