import { PASSES } from "../../optimize/index.js";
import { type CommonFlags, compileOptions } from "../flags.js";
import { print } from "../terminal.js";

/** Lists the passes that these flags would run. */
export async function passesCommand(flags: CommonFlags): Promise<void> {
  const { optimize = 2, disablePasses = [] } = await compileOptions(flags);
  const width = Math.max(...PASSES.map(({ name }) => name.length));
  for (const { name, level, description } of PASSES)
    if (level <= optimize && !disablePasses.includes(name)) print(`${name.padEnd(width)}  -O${level}  ${description}`);
}
