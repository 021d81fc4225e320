// A page in Chromium with no instruments on it. One of Playwright's own reports every WebSocket message to this
// process, which costs both the browser and the receiver's thread more than a user's page does.
import { launchChromium } from "../test/support/browser.js";

const WINDOW = { width: 1280, height: 720 };

export async function openPage() {
  const browser = await launchChromium();
  const session = await browser.newBrowserCDPSession();
  const { targetId } = await session.send("Target.createTarget", { url: "about:blank" });
  const { sessionId } = await session.send("Target.attachToTarget", { targetId });
  const waiting = new Map();
  let sent = 0;
  session.on("Target.receivedMessageFromTarget", ({ message }) => {
    const reply = JSON.parse(message);
    waiting.get(reply.id)?.(reply);
    waiting.delete(reply.id);
  });

  /** A command of the DevTools protocol. */
  async function send(method, params = {}) {
    const id = ++sent;
    const replied = new Promise((resolve) => waiting.set(id, resolve));
    await session.send("Target.sendMessageToTarget", { sessionId, message: JSON.stringify({ id, method, params }) });
    const { result, error } = await replied;
    const failure = error?.message ?? result.exceptionDetails?.exception.description;
    if (failure) throw new Error(`Chromium's ${method} failed: ${failure}`);
    return result;
  }

  async function evaluate(expression) {
    const { result } = await send("Runtime.evaluate", { expression, awaitPromise: true, returnByValue: true });
    return result.value;
  }

  await send("Emulation.setDeviceMetricsOverride", { ...WINDOW, deviceScaleFactor: 1, mobile: false });
  return {
    send,
    evaluate,
    goto: (url) => send("Page.navigate", { url }),
    status: () => evaluate(`document.getElementById("status")?.textContent ?? ""`),
    /** Of all of the browser's processes, so far. */
    async cpuSeconds() {
      const { processInfo } = await session.send("SystemInfo.getProcessInfo");
      return processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
    },
    close: () => browser.close(),
  };
}
