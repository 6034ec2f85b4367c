// The command line's own errors, and what each kind of error does to the exit status.

import { AlpError } from "../diagnostics/diagnostic.js";
import { compileError } from "../diagnostics/report.js";
import { report, say } from "./terminal.js";

export const EXIT = { failure: 1, usage: 2, bug: 70 } as const;

/** A command that is wrong whatever its files hold. */
export class UsageError extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

export function fail(code: string, message: string, hint?: string): never {
  throw compileError({ code, message, hint });
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is not a folder",
  EEXIST: "a part of its path is not a folder",
  EBUSY: "another program is using it",
  ENOSPC: "the disk is full",
  EROFS: "the disk is read-only",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "its name is too long",
  ERR_FS_FILE_TOO_LARGE: "it is larger than 2 GiB",
};

/** A system error in a user's words, or else in the system's, without its code and call. */
export function reasonOf(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message.replace(/^E[A-Z]+: ([^,]*),.*/s, "$1");
}

/** Tells the user, and gives the exit status. */
export function handle(error: unknown): number {
  if (error instanceof UsageError) {
    say("error", error.message, error.hint);
    return EXIT.usage;
  }
  if (error instanceof AlpError) {
    report(error.diagnostics);
    return EXIT.failure;
  }
  say("error", "alpc itself failed; please report this, with the program and the lines below");
  console.error(error);
  return EXIT.bug;
}
