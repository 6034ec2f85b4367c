// The command line's files. The formats themselves are in src/formats, which browsers share.

export { namesDataFile, parseJsonArgument, readArgument, splitKey } from "./arguments.js";
export { writeAtomically } from "./disk.js";
export { checkOutputs, type Output, resultToJson, writeOutputs } from "./outputs.js";
