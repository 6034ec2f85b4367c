// Runs test/fuzz/main.ts: npm run fuzz -- [--programs N] [--minutes N] [--seed N]
import { runFuzzer } from "../test/fuzz/launch.mjs";

const { status } = await runFuzzer(process.argv.slice(2), { stdio: "inherit" });
process.exit(status ?? 1);
