// Reads and writes whole files, with the system's errors in a user's words.

import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import type { AlpError } from "../../diagnostics/diagnostic.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { fileError } from "../../formats/fault.js";
import { reasonOf } from "../errors.js";

function failure(path: string, verb: string, error: unknown, hint?: string): AlpError {
  return fileError(path, `cannot ${verb} this file: ${reasonOf(error)}`, hint);
}

function suggestNeighbour(path: string): string | undefined {
  try {
    return fs.existsSync(path) ? undefined : didYouMean(basename(path), fs.readdirSync(dirname(path)));
  } catch {
    return undefined;
  }
}

export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    return await fs.promises.readFile(path);
  } catch (error) {
    throw failure(path, "read", error, suggestNeighbour(path));
  }
}

function writing<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw failure(path, "write", error);
  }
}

/** What is at a path now, if it may be replaced. */
function existing(path: string): fs.Stats | undefined {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
  if (stats) fs.accessSync(path, fs.constants.W_OK);
  return stats;
}

/** Refuses a path that is sure to fail, before the work of making its content. */
export function checkWritable(path: string): void {
  writing(path, () => {
    if (existing(path)) return;
    if (!fs.existsSync(dirname(path))) throw new Error(`there is no folder '${dirname(path)}'`);
    fs.accessSync(dirname(path), fs.constants.W_OK);
  });
}

export interface NewFile {
  readonly path: string;
  readonly content: string | Uint8Array;
}

/** New content, beside the file that it will replace. */
interface Draft {
  readonly path: string;
  readonly target: string;
  readonly temporary: string;
  readonly backup?: string;
}

function replaceAll(drafts: readonly Draft[]): void {
  const undo: (() => void)[] = [];
  try {
    for (const { path, target, temporary, backup } of drafts)
      writing(path, () => {
        // Nothing can fail after the last one, so it needs no way back.
        if (backup && target !== drafts.at(-1)?.target) {
          fs.renameSync(target, backup);
          undo.push(() => fs.renameSync(backup, target));
        }
        fs.renameSync(temporary, target);
        if (!backup) undo.push(() => fs.rmSync(target));
      });
  } catch (error) {
    for (const step of undo.reverse()) step();
    throw error;
  }
  for (const { backup } of drafts) if (backup) fs.rmSync(backup, { force: true });
}

/** Writes every file or none, and makes missing folders. A file that is replaced keeps its permissions and links to it. */
export function writeAtomically(files: readonly NewFile[]): void {
  const drafts: Draft[] = [];
  const streams: NewFile[] = [];
  try {
    for (const { path, content } of files)
      writing(path, () => {
        const old = existing(path);
        // A pipe or a device is written to, not replaced.
        if (old && !old.isFile()) return void streams.push({ path, content });
        const target = old ? fs.realpathSync(path) : path;
        const temporary = join(dirname(target), `.alpc-${randomBytes(6).toString("hex")}`);
        fs.mkdirSync(dirname(target), { recursive: true });
        drafts.push({ path, target, temporary, backup: old && `${temporary}.old` });
        fs.writeFileSync(temporary, content, { flag: "wx", mode: old?.mode });
        if (old) fs.chmodSync(temporary, old.mode);
      });
    for (const { path, content } of streams) writing(path, () => fs.writeFileSync(path, content));
    replaceAll(drafts);
  } finally {
    for (const { temporary } of drafts) fs.rmSync(temporary, { force: true });
  }
}
