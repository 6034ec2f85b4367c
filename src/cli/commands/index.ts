// The commands and their flags. A command's code is loaded only when it runs, which keeps `alpc check` quick.

import { existsSync, readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { didYouMean } from "../../diagnostics/suggest.js";
import { EXIT, handle, UsageError } from "../errors.js";
import { hideProgress } from "../progress.js";
import { say } from "../terminal.js";
import { watch } from "../watch.js";

const FILE = "ALP source or a dump of IR; - reads standard input";
const ENTRY = ["--entry <name>", "the entry point, if there are several"] as const;
const TARGET = ["--target <target>", "wasm (the default) or js"] as const;
const WATCH = ["--watch", "do it again whenever a file that was read changes"] as const;

const collect = (word: string, earlier: readonly string[] = []): string[] => [...earlier, word];

function finish(command: Command, examples: readonly string[]): Command {
  return command
    .option("-O <level>", "optimise: -O0, -O1 or -O2 (the default)")
    .option("-D <name=value>", "replace a declared constant", collect)
    .option("--layout <name=clauses>", "replace a declared layout", collect)
    .option("--disable-pass <name>", "leave a pass out", collect)
    .addHelpText("after", `\nExamples:\n${examples.map((example) => `  alpc ${example}`).join("\n")}`);
}

function addRun(alpc: Command): void {
  const command = alpc
    .command("run")
    .description("compile a program and run it")
    .argument("<file>", FILE)
    .argument("[name=value...]", "JSON, or a file: .npy, .npz:KEY, .png, .csv, .tsv, .txt, .mtx, .json")
    .option(...ENTRY)
    .option("--out <name=file>", "write a result to a file; --out FILE.npz writes them all", collect)
    .option("--json", "print the results in full, as one JSON object")
    .option("--threads <count>", "the default is the number of cores")
    .option("--time", "say how long each step took")
    .option("--no-cache", "compile afresh, and store nothing")
    .option(...TARGET)
    .option(...WATCH);
  finish(command, [
    "run moments.alp 'x=[1, 2, 4]'",
    "run moments.alp x=prices.csv:close --json",
    "run edges.alp image=photo.png --out outline=edges.png",
  ]).action(async (file, words, flags) => (await import("./run.js")).runCommand(file, words, flags));
}

function addCheck(alpc: Command): void {
  const command = alpc
    .command("check")
    .description("report a program's errors and warnings")
    .argument("<file>", FILE)
    .option("--json", "print them as a JSON array")
    .option(...WATCH);
  finish(command, ["check heat.alp", "check heat.alp --watch"]).action(async (file, flags) =>
    (await import("./check.js")).checkCommand(file, flags),
  );
}

function addExplain(alpc: Command): void {
  const command = alpc
    .command("explain")
    .description("say how each place that moves data was lowered, and why")
    .argument("<file>", FILE)
    .argument("[name=number...]", "further sizes")
    .option(...ENTRY)
    .option("--size <name=number>", "a size, so that the traffic can be counted", collect)
    .option("--nodes <count>", "how many nodes share the work")
    .option("--machine <name>", "estimate times on a Connection Machine: cm2 or cm5")
    .option("--json", "print one JSON object")
    .option(...WATCH);
  finish(command, [
    "explain heat.alp --size n=1024 --size m=1024 --nodes 16",
    "explain heat.alp --layout 'grid=distribute(block, serial)'",
  ]).action(async (file, sizes, flags) => (await import("./explain.js")).explainCommand(file, sizes, flags));
}

function addPasses(alpc: Command): void {
  finish(alpc.command("passes").description("list the passes, in order"), ["passes", "passes -O1"]).action(
    async (flags) => (await import("./passes.js")).passesCommand(flags),
  );
}

/** The word after `alpc` is a file unless it is a command, so a misspelt command would pass for a file. */
function checkFirstWord(alpc: Command, word = ""): void {
  const commands = [...alpc.commands.map((command) => command.name()), "help"];
  if (!/^\w+$/.test(word) || commands.includes(word) || existsSync(word)) return;
  const hint = ["compile", "build"].includes(word) ? "to compile: alpc FILE" : didYouMean(word, commands);
  if (hint) throw new UsageError(`there is no command '${word}'`, hint);
}

function checkOperands(alpc: Command): void {
  const [file, extra] = alpc.args;
  if (file === undefined) alpc.help({ error: true });
  if (extra === undefined) return;
  throw new UsageError(
    `alpc compiles one file at a time, but '${file}' is followed by '${extra}'`,
    extra.includes("=") ? `to run it: alpc run ${file} ${extra}` : "--help lists the commands",
  );
}

/** A flag before the command, as in `alpc -O0 run`, means what it would after it. */
function inheritFlags(alpc: Command, command: Command): void {
  for (const [name, value] of Object.entries(alpc.opts())) {
    const flag = alpc.options.find((option) => option.attributeName() === name);
    if (!command.options.some((option) => option.attributeName() === name))
      throw new UsageError(`'${command.name()}' takes no ${flag?.long}`);
    command.setOptionValue(name, value);
  }
}

async function awaitRound(command: Command): Promise<void> {
  const { watch: isWatching, target = "wasm" } = command.opts();
  if (!isWatching) return;
  if (command.args[0] === "-") throw new UsageError("--watch needs a file, not standard input");
  const needsBinaryen = target === "wasm" && ["alpc", "run"].includes(command.name());
  await watch(() => Promise.all([import("../../frontend/index.js"), needsBinaryen && import("binaryen")]));
}

function sayUsageError(text: string): void {
  const [, message, suggestion] = /^error: (.*?)(?:\n\(Did you mean (.*)\?\))?\n?$/s.exec(text) ?? ["", text];
  say("error", message, suggestion ? `did you mean ${suggestion}?` : "--help lists the flags");
}

function createCommands(): Command {
  const { version, description } = JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8"));
  const alpc = new Command("alpc")
    .description(`${description}.\n\nWithout a command, it writes FILE as a module that stands alone.`)
    .usage("FILE [options]\n       alpc COMMAND [FILE] [options]")
    .version(version, "-V, --version", "print the version")
    .helpOption("-h, --help", "print this help")
    .helpCommand("help [command]", "print a command's help")
    .enablePositionalOptions()
    .exitOverride()
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({ outputError: sayUsageError });
  for (const add of [addRun, addCheck, addExplain, addPasses]) add(alpc);
  alpc
    .argument("[file]", FILE)
    .allowExcessArguments()
    .option(...TARGET)
    .option("-o, --out-dir <folder>", "where to write the module; the default is beside the source")
    .option("--dump <stage>", "print a stage and write nothing: ast, ir, a pass's name, final, wat, js or all")
    .option("--format <format>", "of the dump: text (the default), json or dot")
    .option(...WATCH)
    .hook("preSubcommand", inheritFlags)
    .hook("preAction", (_, command) => awaitRound(command));
  return finish(alpc, [
    "run mandelbrot.alp n=800 limit=100 --out steps=mandelbrot.png",
    "heat.alp -o build",
    "heat.alp --dump final",
    "explain heat.alp --size n=1024 --size m=1024 --nodes 16",
  ]).action(async (file, flags) => {
    checkOperands(alpc);
    await (await import("./compile.js")).compileCommand(file, flags);
  });
}

/** Does what the words ask, reports any error, and sets the exit status. */
export async function runCommandLine(words: readonly string[]): Promise<void> {
  try {
    const alpc = createCommands();
    checkFirstWord(alpc, words[0]);
    await alpc.parseAsync(words, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.usage;
    else process.exitCode = handle(error);
  } finally {
    hideProgress();
  }
}
