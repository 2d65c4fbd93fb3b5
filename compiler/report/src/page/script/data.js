// What Rust tells the page (see ../data.rs, ../plans.rs and ../paths.rs). Exact numbers are texts such as "-7/2".

/** @typedef {"=" | ">=" | ">"} Relation */
/** @typedef {[term: number, relation: Relation][]} PackedPiece */
/** @typedef {[x: number, y: number]} Position */

/**
 * @typedef {object} Parameter
 * @property {string} name
 * @property {"duration" | "moment" | "speed" | "percent" | "number"} kind
 *   The variable of a speed v is 1/v, in s/m. That of a percentage counts hundredths.
 * @property {string} low
 * @property {string | null} high
 */

/**
 * @typedef {object} Resource A node or a segment.
 * @property {string} name
 * @property {"boundary" | "station" | "node" | "signal" | "segment" | "platform"} kind
 * @property {string} [place] What a timetable calls it, if it gives all trains' times there.
 * @property {string} [platform] Its number in that place.
 * @property {number[]} [ends] Of a segment.
 * @property {string | null} [length]
 */

/**
 * @typedef {object} PackedPath Its lists are flat, and paths.js names their parts.
 * @property {number} eventCount
 * @property {boolean} brakes
 * @property {boolean} alwaysStands It comes to a stand at its entries even if it does not wait there.
 * @property {boolean} isLong
 * @property {number} dwell A term.
 * @property {number[]} calls
 * @property {number[]} holds
 * @property {number[][]} ways Between reversals: twice each track's position, plus 1 if it runs to the left.
 * @property {{strokes: [isJump: boolean, corners: number[]][], figures: number[]}[]} courses For each line.
 * @property {number} block Of the printed timetable.
 * @property {number[]} cells
 */

/**
 * @typedef {object} Route
 * @property {number} train
 * @property {number} path
 * @property {number} steps A pattern.
 * @property {number[]} signals The events that end a step in which a signal may hold the train.
 * @property {number[]} planned Triples: an event, the term of its planned time, and 1 if after that it is late.
 */

/**
 * @typedef {object} Pools
 * @property {string[]} terms The constant, then `parameter:factor` for each parameter that occurs.
 * @property {[Relation, terms: number[]][]} weights How a gap compares with the largest term.
 * @property {number[][]} patterns Triples: change of earlier event, change of later event, weight.
 * @property {[earlierTrain: number, laterTrain: number, pattern: number][]} bundles
 * @property {PackedPath[]} paths
 * @property {Route[]} routes
 * @property {string[][]} blocks The stations of each block of the printed timetable.
 */

/**
 * @typedef {object} Line What one time-distance diagram shows.
 * @property {string} name
 * @property {number} height
 * @property {([top: number, bottom: number] | null)[]} spans For each segment.
 * @property {[top: number, bottom: number][][]} closed For each closure.
 */

/**
 * @typedef {object} Train
 * @property {string} name
 * @property {string} label Its name in a diagram.
 * @property {number} room The width of that.
 * @property {number} service
 * @property {string} colour
 * @property {number[]} reach The tracks that it could use, when there is no timetable.
 */

/**
 * @typedef {"paper" | "ink" | "muted" | "rule" | "track" | "grid" | "shade" | "alert" | "alertShade"
 *   | "region" | "regionShade" | "chain"} ColourName
 */

/**
 * @typedef {object} Data
 * @property {string} title
 * @property {boolean} isComplete Whether no timetable exists outside the region.
 * @property {boolean} hasAllWitnesses Whether each point of the region has a witness here.
 * @property {boolean} hasUnits
 * @property {boolean} hasOptimum
 * @property {Record<ColourName, string>} colours
 * @property {string} font
 * @property {number[]} clockSteps
 * @property {number} figureScale The fewest pixels to the minute at which minute figures appear.
 * @property {Parameter[]} parameters
 * @property {number} nodeCount
 * @property {Resource[]} resources The nodes, then the segments.
 * @property {number[][]} segmentGroups The order of rows in the occupation chart.
 * @property {{name: string, sites: number[]}[]} stations The rows of the platform chart.
 * @property {Train[]} trains
 * @property {{from: number, to: number, resources: number[]}[]} closures Their ends are terms.
 * @property {Position[][]} tracks The lines of the network schematic, from left to right.
 * @property {number} gauge Their width.
 * @property {{left: number, width: number}} diagram Where the time axis lies.
 * @property {Line[]} lines
 * @property {PackedPiece} domain
 * @property {PackedPiece[]} region
 * @property {{point: string[], routes: number[], times: string[], margin: string | null} | null} opening
 * @property {[train: number, event: number, toTrain: number, toEvent: number][]} chain
 * @property {{piece: PackedPiece, routes: number[], bundles: number[]}[]} witnesses
 *   Routes and bundles are those that differ from the witness before.
 * @property {Pools} pools
 */

/** @type {Data} */
export const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
export const colours = data.colours;
