// @ts-check
// Measures the charts in a document as the browser has set them.

/** Logs each text that overlaps another or leaves its chart, and then how many were measured. */
function checkLayout() {
    let count = 0;
    for (const chart of document.querySelectorAll("svg")) {
        const title = chart.querySelector("title")?.textContent;
        const texts = Array.from(chart.querySelectorAll("text"),
                                 text => ({words: text.textContent, box: text.getBBox()}));
        texts.forEach(({words, box}, index) => {
            if (box.x < 0 || box.x + box.width > chart.viewBox.baseVal.width ||
                box.y + box.height > chart.viewBox.baseVal.height) {
                log(`${title}: '${words}' is outside`);
            }
            for (const {words: others, box: other} of texts.slice(0, index)) {
                if (box.x < other.x + other.width && other.x < box.x + box.width &&
                    box.y < other.y + other.height && other.y < box.y + box.height) {
                    log(`${title}: '${words}' overlaps '${others}'`);
                }
            }
        });
        count += texts.length;
    }
    log(count > 1000 ? "measured" : "too few texts");
}
