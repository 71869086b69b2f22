// @ts-check
// How a script in the browser reports to the test: in Base64, on the document's root element.

let logged = "";

/** @param {...unknown} words */
function log(...words) {
    logged += `${words.join(" ")}\n`;
    const bytes = Array.from(new TextEncoder().encode(logged), byte => String.fromCharCode(byte));
    document.documentElement.dataset.log = btoa(bytes.join(""));
}

window.addEventListener("error", event => log("error:", event.message));
