// Debian's Firefox and WebKit, which Playwright cannot drive, and what a user can do with the page in them.
// Both take WebDriver's commands: WebKit over HTTP, and Firefox over its own Marionette socket.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { ADDRESS } from "./page.mjs";

const PATIENCE = Number(process.env.PATIENCE ?? 60_000);
const LOOPBACK = "127.0.0.1";
const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";
const CONTROL = "\uE009";
export const ENTER = "\uE007";

/** Tries `attempt` until it does not throw. */
async function eventually(attempt) {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(50);
    }
  }
}

async function freePort() {
  const server = createServer().listen(0, LOOPBACK);
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function connected(port) {
  const socket = connect(port, LOOPBACK);
  await once(socket, "connect");
  return socket;
}

/** A message is `length:JSON`, and each command gets one reply. */
function overMarionette(socket) {
  const waiting = new Map();
  let count = 0;
  let unread = Buffer.alloc(0);
  socket.on("data", (bytes) => {
    unread = Buffer.concat([unread, bytes]);
    for (let colon = unread.indexOf(":"); colon > 0; colon = unread.indexOf(":")) {
      const end = colon + 1 + Number(unread.toString("utf8", 0, colon));
      if (end > unread.length) break;
      const message = JSON.parse(unread.toString("utf8", colon + 1, end));
      unread = unread.subarray(end);
      if (Array.isArray(message)) waiting.get(message[1])(message[2], message[3]);
    }
  });
  socket.on("error", () => socket.destroy());
  socket.on("close", () => {
    for (const settle of waiting.values()) settle({ error: "Firefox has gone", message: "its socket is closed" });
  });
  return (command, parameters = {}) =>
    new Promise((resolve, reject) => {
      assert.ok(socket.writable, "Firefox has gone");
      waiting.set(++count, (fault, result) =>
        fault ? reject(new Error(`${fault.error}: ${fault.message}`)) : resolve(result?.value),
      );
      const message = JSON.stringify([0, count, `WebDriver:${command}`, parameters]);
      socket.write(`${Buffer.byteLength(message)}:${message}`);
    });
}

function overHttp(port) {
  let session;
  return async (command, parameters = {}) => {
    const path = {
      NewSession: "",
      Navigate: `/${session}/url`,
      Refresh: `/${session}/refresh`,
      ExecuteScript: `/${session}/execute/sync`,
      ElementClick: `/${session}/element/${parameters.id}/click`,
      PerformActions: `/${session}/actions`,
    }[command];
    const body = JSON.stringify(parameters);
    const signal = AbortSignal.timeout(PATIENCE);
    const response = await fetch(`http://${LOOPBACK}:${port}/session${path}`, { method: "POST", body, signal });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
    if (command === "NewSession") session = value.sessionId;
    return value;
  };
}

export const BROWSERS = {
  Firefox: {
    command(folder, port) {
      // Without a screen it reports no mouse, and the page takes it for a phone. 6 is a fine pointer that can hover.
      const settings = { "marionette.port": port, "ui.primaryPointerCapabilities": 6, "ui.allPointerCapabilities": 6 };
      const lines = Object.entries(settings).map(([name, value]) => `user_pref("${name}", ${value});\n`);
      writeFileSync(join(folder, "user.js"), lines.join(""));
      return [process.env.FIREFOX ?? "firefox-esr", "--headless", "--marionette", "--no-remote", "--profile", folder];
    },
    sender: overMarionette,
  },
  WebKit: {
    command: (_, port) => ["xvfb-run", "--auto-servernum", "WebKitWebDriver", `--host=${LOOPBACK}`, `--port=${port}`],
    sender(socket, port) {
      socket.destroy();
      return overHttp(port);
    },
  },
};

/** Starts one of `BROWSERS`, with all that it writes in a folder of its own. */
export async function start({ command, sender }) {
  const folder = mkdtempSync(join(tmpdir(), "ponens-browser-"));
  const port = await freePort();
  const [program, ...args] = command(folder, port);
  const env = { ...process.env, HOME: folder, TMPDIR: folder, WEBKIT_DISABLE_COMPOSITING_MODE: "1" };
  // In a process group of its own, so that its children end with it.
  const child = spawn(program, args, { env, detached: true, stdio: ["ignore", "ignore", "pipe"] });
  let said = "";
  child.stderr.on("data", (text) => {
    said += text;
  });
  let isRunning = true;
  child.on("error", (error) => {
    said += error.message;
  });
  const ended = new Promise((resolve) => child.on("close", resolve)).then(() => {
    isRunning = false;
  });
  const end = () => isRunning && process.kill(-child.pid);
  const interrupted = (signal) => {
    end();
    process.kill(process.pid, signal);
  };
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, interrupted);

  async function close() {
    for (const signal of ["SIGINT", "SIGTERM"]) process.off(signal, interrupted);
    end();
    await ended;
    rmSync(folder, { recursive: true, maxRetries: 5 });
  }

  let user;
  try {
    const socket = await eventually(() => isRunning && connected(port));
    assert.ok(socket, "it ended");
    user = new User(sender(socket, port));
    await user.send("NewSession", { capabilities: {} });
  } catch (error) {
    await close();
    throw new Error(`${program} did not start: ${error.message}\n${said}`);
  }
  const blank = join(folder, "blank.html");
  writeFileSync(blank, "<!DOCTYPE html>");

  /** Gives `body` the page with nothing stored. It fails too if the page throws. */
  async function visit(body) {
    // Under their drivers, both browsers keep one store for all file: addresses.
    await user.send("Navigate", { url: pathToFileURL(blank).href });
    await user.evaluate(async () => {
      localStorage.clear();
      sessionStorage.clear();
      for (const { name } of await indexedDB.databases()) {
        await new Promise((onsuccess, onerror) =>
          Object.assign(indexedDB.deleteDatabase(name), { onsuccess, onerror }),
        );
      }
    });
    await user.open(ADDRESS);
    await body(user);
    await user.sawNoFault();
  }

  return { visit, close };
}

/** Clicks and keys are the browser's own. Scripts only look. */
class User {
  constructor(send) {
    this.send = send;
  }

  evaluate(inPage, ...args) {
    return this.send("ExecuteScript", { script: `return (${inPage})(...arguments)`, args });
  }

  /** Waits until `inPage` gives something truthy, and gives that. */
  until(inPage, ...args) {
    return eventually(async () => (await this.evaluate(inPage, ...args)) || assert.fail(`never: ${inPage} of ${args}`));
  }

  /** Waits until the page wants a command, a reply or a key, and gives which. */
  idle() {
    return this.until(() => document.body.dataset.waiting !== "nothing" && document.body.dataset.waiting);
  }

  async open(address) {
    await this.send("Navigate", { url: address });
    await this.started();
  }

  /** Opens a link as from another site, and not as a move within the page. */
  async follow(address) {
    await this.sawNoFault();
    await this.send("Navigate", { url: "about:blank" });
    await this.open(address);
  }

  async reload() {
    await this.sawNoFault();
    await this.send("Refresh");
    await this.started();
  }

  async started() {
    await this.evaluate(() => {
      document.faults = [];
      window.addEventListener("error", (event) => document.faults.push(event.message));
      window.addEventListener("unhandledrejection", (event) => document.faults.push(String(event.reason)));
    });
    await this.idle();
  }

  async sawNoFault() {
    assert.deepEqual(await this.evaluate(() => document.faults), []);
  }

  logText() {
    return this.evaluate(() => document.querySelector("[role=log]").textContent);
  }

  /** Waits until the whole transcript matches `pattern`, and the page is idle. */
  async sees(pattern) {
    await eventually(async () => assert.match(await this.logText(), pattern));
    await this.idle();
  }

  /** Waits for the last usable element with `name` in its label or text: in the open dialog, if there is one. */
  find(selector, name) {
    const last = (selector, name) =>
      [...(document.querySelector("dialog[open]") ?? document).querySelectorAll(selector)].findLast((element) => {
        const label = element.getAttribute("aria-label") ?? (element.labels?.[0] ?? element).textContent;
        return label.includes(name) && !element.disabled && element.getClientRects().length > 0;
      });
    return this.until(last, selector, name);
  }

  box(name) {
    return this.find("input, textarea, [role=textbox]", name);
  }

  async boxText(name) {
    return this.evaluate((box) => box.value ?? box.textContent, await this.box(name));
  }

  async click(name) {
    await this.send("ElementClick", { id: (await this.find("button", name))[ELEMENT] });
  }

  /** Presses each of `keys` in turn, while `held` is down. */
  press(keys, held = "") {
    const all = (type, keys) => [...keys].map((value) => ({ type, value }));
    const strokes = [...keys].flatMap((key) => [...all("keyDown", key), ...all("keyUp", key)]);
    const actions = [...all("keyDown", held), ...strokes, ...all("keyUp", held)];
    return this.send("PerformActions", { actions: [{ type: "key", id: "keyboard", actions }] });
  }

  /** Types `keys` over all that a text box holds. */
  async fill(name, keys) {
    await this.send("ElementClick", { id: (await this.box(name))[ELEMENT] });
    await this.press("a", CONTROL);
    await this.press(keys);
  }

  write(text) {
    return this.fill("Knowledge base", text);
  }

  type(line) {
    return this.fill("Command", line + ENTER);
  }
}
