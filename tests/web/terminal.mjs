// The terminal's `grade`, and zips, for tests that compare the page with it.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { TERMINAL } from "./page.mjs";

function inFolder(files, work) {
  const folder = mkdtempSync(join(tmpdir(), "ponens-files-"));
  try {
    for (const [name, contents] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), contents);
    }
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** What `ponens grade` prints in a folder with these files, and the files that are there afterwards. */
export function graded(files, flags) {
  return inFolder(files, (cwd) => {
    const { stdout, stderr } = spawnSync(TERMINAL, ["grade", ...flags], { cwd, encoding: "utf8" });
    const after = readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name))]);
    return { stdout, stderr, files: Object.fromEntries(after) };
  });
}

export function zipped(files) {
  return inFolder(files, (cwd) => {
    execFileSync("python3", ["-m", "zipfile", "-c", "all.zip", ...readdirSync(cwd)], { cwd });
    return readFileSync(join(cwd, "all.zip"));
  });
}
