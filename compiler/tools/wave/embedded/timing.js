// @ts-check
// The timeline, and the questions that the page asks of it. Fields are runs of lines and a run
// repeats one or two clips, so an answer never has to go through every edge.
// Times are whole steps, counted from the timeline's start.

/**
 * What page_data.c writes. Its times are pixels.
 * @typedef {object} Data
 * @property {string} title
 * @property {string} facts
 * @property {[number, number]} hertz The pixel clock, as a fraction.
 * @property {number} steps The steps in a pixel.
 * @property {number} inhibit The pixels at a line's end in which nothing may toggle.
 * @property {[number, number]} opening What to show first.
 * @property {Record<string, number>} samples The step of each sampling instant.
 * @property {Lane[]} lanes
 * @property {number[]} order The timeline's fields, as indexes into `fields`.
 * @property {{name: string, regions: (string | null)[], runs: RunData[]}[]} fields
 * @property {number[][][]} clips For each lane, triples: time since the last, level and origin.
 * @property {(Origin | null)[]} origins
 */

/**
 * @typedef {object} RunData
 * @property {number} lines
 * @property {number} length Of each line.
 * @property {number} region
 * @property {string} name Of its kind of line.
 * @property {number[]} clips Its lines take these in turn.
 * @property {number} [sweep] A clip as long as the run, for the lanes that it has.
 */

/** @typedef {{rise: number, fall: number, origin: number}} Clock */
/** @typedef {{name: string, kind: string, gated: boolean, clock?: Clock}} Lane */
/** @typedef {{file: string, line: number, before: string, marked: string, after: string}} Origin */

/** @typedef {number} Levels A set, with a bit for each level. */
/** @typedef {{starts: number[], levels: number[], origins: number[], all: Levels}} Track */
/** @typedef {{tracks: Track[], period: number}} Loop Tracks that take turns, a period each. */
/** @typedef {RunData & {firstLine: number, period: number, loops: Loop[], all: Levels[]}} Run */

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {(string | null)[]} regions
 * @property {Run[]} runs
 * @property {number[]} starts Of each run, and then the field's duration.
 * @property {number} lines
 * @property {Levels[]} all
 */

/**
 * @typedef {object} Place
 * @property {number} fieldIndex
 * @property {Field} field
 * @property {Run} run
 * @property {number} runStart
 * @property {number} line Within its field.
 * @property {number} lineStart
 */

// As `enum lane_level` has them.
const LOW = 0, HIGH = 1, TOP = 2, CLOCKING = 3, IRREGULAR = 4;
const LOW_AND_HIGH = 1 << LOW | 1 << HIGH;

/** @type {Data} */
const data = JSON.parse(document.getElementById("timing")?.textContent ?? "");
const STEPS = data.steps;
const stepsPerSecond = STEPS * data.hertz[0] / data.hertz[1];

/** @param {number[]} triples @returns {Track} */
function readTrack(triples) {
    /** @type {Track} */
    const track = {starts: [], levels: [], origins: [], all: 0};
    for (let index = 0, time = 0; index < triples.length; index += 3) {
        const level = triples[index + 1];
        time += STEPS * triples[index];
        track.starts.push(time);
        track.levels.push(level);
        track.origins.push(triples[index + 2]);
        track.all |= level === CLOCKING ? LOW_AND_HIGH : 1 << level;
    }
    return track;
}

const clips = data.clips.map(clip => clip.map(readTrack));

/** @param {RunData} run @param {number} firstLine @returns {Run} */
function readRun(run, firstLine) {
    const period = STEPS * run.length;
    const loops = data.lanes.map((_, lane) => {
        const swept = run.sweep === undefined ? null : clips[run.sweep][lane];
        return swept?.starts.length ? {tracks: [swept], period: period * run.lines}
                                    : {tracks: run.clips.map(clip => clips[clip][lane]), period};
    });
    const all = loops.map(loop => loop.tracks.reduce((levels, track) => levels | track.all, 0));
    return {...run, firstLine, period, loops, all};
}

/** @param {Data["fields"][0]} source @returns {Field} */
function readField(source) {
    /** @type {Field} */
    const field = {...source, runs: [], starts: [0], lines: 0, all: data.lanes.map(() => 0)};
    for (const each of source.runs) {
        const run = readRun(each, field.lines);
        field.starts.push(field.starts[field.runs.length] + run.period * run.lines);
        field.runs.push(run);
        field.lines += run.lines;
        field.all = field.all.map((levels, lane) => levels | run.all[lane]);
    }
    return field;
}

const distinctFields = data.fields.map(readField);
const fields = data.order.map(index => distinctFields[index]);
/** Of each field, and then the timeline's duration. */
const fieldStarts = [0];
fields.forEach((field, index) => {
    fieldStarts.push(fieldStarts[index] + field.starts[field.runs.length]);
});
const duration = fieldStarts[fields.length];

/**
 * The index of the last of `starts` that is not after `time`.
 * @param {number[]} starts @param {number} time
 */
function indexAt(starts, time) {
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
        const middle = (low + high + 1) >> 1;
        if (starts[middle] <= time) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

/** @param {number} value @param {number} least @param {number} most */
function clamp(value, least, most) {
    return Math.max(least, Math.min(value, most));
}

/** @param {number} when @returns {Place} */
function placeAt(when) {
    const time = clamp(when, 0, duration - 1);
    const fieldIndex = indexAt(fieldStarts, time);
    const field = fields[fieldIndex];
    const runIndex = indexAt(field.starts, time - fieldStarts[fieldIndex]);
    const run = field.runs[runIndex];
    const runStart = fieldStarts[fieldIndex] + field.starts[runIndex];
    const lines = Math.floor((time - runStart) / run.period);
    const lineStart = runStart + lines * run.period;
    return {fieldIndex, field, run, runStart, line: run.firstLine + lines, lineStart};
}

/** @param {number} fieldIndex @param {number} line */
function lineStartOf(fieldIndex, line) {
    const field = fields[fieldIndex];
    const index = indexAt(field.runs.map(run => run.firstLine), line);
    const run = field.runs[index];
    return fieldStarts[fieldIndex] + field.starts[index] + (line - run.firstLine) * run.period;
}

// Each of the next four gives the levels from step `from` to step `to`, both included. Either
// may lie outside the thing that is asked.

/** @param {Clock} clock @param {number} from @param {number} to @returns {Levels} */
function clockLevels(clock, from, to) {
    const width = (clock.fall - clock.rise + STEPS) % STEPS;
    const phase = (from - clock.rise + STEPS) % STEPS;
    const high = phase < width;
    const turns = width > 0 && phase + to - from >= (high ? width : STEPS);
    return turns ? LOW_AND_HIGH : 1 << (high ? HIGH : LOW);
}

/** @param {Track} track @param {Lane} lane @param {number} from @param {number} to */
function trackLevels(track, lane, from, to) {
    const starts = track.starts;
    let levels = 0;
    for (let index = indexAt(starts, from); starts[index] <= to && levels !== track.all; index++) {
        const level = track.levels[index];
        const last = Math.min(to, (starts[index + 1] ?? Infinity) - 1);
        levels |= lane.clock && level === CLOCKING
                      ? clockLevels(lane.clock, Math.max(from, starts[index]), last)
                      : 1 << level;
    }
    return levels;
}

/** @param {Run} run @param {number} lane @param {number} from @param {number} to */
function runLevels(run, lane, from, to) {
    const {tracks, period} = run.loops[lane];
    const last = Math.floor(Math.min(to, run.period * run.lines - 1) / period);
    let levels = 0;
    for (let turn = Math.floor(Math.max(from, 0) / period);
         turn <= last && levels !== run.all[lane]; turn++) {
        levels |= trackLevels(tracks[turn % tracks.length], data.lanes[lane], from - turn * period,
                              Math.min(to - turn * period, period - 1));
    }
    return levels;
}

/** @param {number} lane @param {number} from @param {number} to @returns {Levels} */
function levelsIn(lane, from, to) {
    let levels = 0;
    const lastField = indexAt(fieldStarts, Math.min(to, duration - 1));
    for (let index = indexAt(fieldStarts, from); index <= lastField; index++) {
        const field = fields[index];
        const start = fieldStarts[index];
        for (let each = indexAt(field.starts, from - start);
             each < field.runs.length && start + field.starts[each] <= to &&
             (field.all[lane] & ~levels);
             each++) {
            const runStart = start + field.starts[each];
            levels |= runLevels(field.runs[each], lane, from - runStart, to - runStart);
        }
    }
    return levels;
}

/** @param {Levels} levels */
function isSteady(levels) {
    return (levels & (levels - 1)) === 0;
}

/** @param {Levels} levels */
function highestOf(levels) {
    return 31 - Math.clz32(levels);
}

/** @param {number} lane @param {number} time */
function levelAt(lane, time) {
    return highestOf(levelsIn(lane, time, time));
}

/**
 * Going from step `from` towards step `limit`, the time of the first edge that is crossed; or,
 * given `isPast`, of the first after which the levels met so far satisfy it.
 * @param {number} lane @param {number} from @param {number} limit
 * @param {(levels: Levels) => boolean} isPast
 */
function findEdge(lane, from, limit, isPast = levels => !isSteady(levels)) {
    const start = clamp(from, 0, duration - 1);
    /** @param {number} end */
    const crosses = end => isPast(levelsIn(lane, Math.min(start, end), Math.max(start, end)));
    let near = start;
    let far = clamp(limit, 0, duration - 1);
    if (crosses(near) || !crosses(far)) {
        return null;
    }
    while (Math.abs(far - near) > 1) {
        const middle = Math.floor((near + far) / 2);
        [near, far] = crosses(middle) ? [near, middle] : [middle, far];
    }
    return Math.max(near, far);
}

/**
 * The words of the sheet that put an edge where it is.
 * @param {number} lane @param {number} time
 */
function originAt(lane, time) {
    const {run, runStart} = placeAt(time);
    const {tracks, period} = run.loops[lane];
    const track = tracks[Math.floor((time - runStart) / period) % tracks.length];
    const within = (time - runStart) % period;
    const index = indexAt(track.starts, within);
    const clock = data.lanes[lane].clock;
    const ticks = track.levels[index] === CLOCKING && (index === 0 || track.starts[index] < within);
    return data.origins[clock && ticks ? clock.origin : track.origins[index]];
}
