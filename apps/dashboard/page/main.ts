// The page's entry point. The build bundles it, with the style sheet, into index.html.
import type { Status } from "../protocol.js";
import { Connection } from "./connection.js";
import { byId, write } from "./dom.js";
import { drawAll } from "./drawing.js";
import { Screen } from "./screen.js";
import { followTheme } from "./theme.js";

const MARKS = { good: "●", warning: "▲", bad: "✕", idle: "○" };
const OFFLINE: Status = {
  level: "bad",
  title: "Reconnecting",
  detail: "Kedge is not answering. These are its last figures.",
};

let screen: Screen | undefined;
let isNewRun = true;

function showStatus({ level, title, detail }: Status): void {
  document.body.dataset.level = level;
  write(byId("status"), `${MARKS[level]} ${title}`);
  write(byId("advice"), detail);
}

function setOnline(online: boolean): void {
  byId("controls").inert = !online;
  document.body.classList.toggle("offline", !online);
}

const connection = new Connection({
  onOpen() {
    isNewRun = true;
    setOnline(true);
    write(byId("refusal"), "");
    showStatus({ level: "idle", title: "Starting", detail: "" });
  },
  onClose() {
    setOnline(false);
    showStatus(OFFLINE);
  },
  onFrame(frame) {
    if (isNewRun && frame.setup) {
      screen?.destroy();
      screen = new Screen(frame.setup, connection);
      isNewRun = false;
    }
    screen?.take(frame);
    showStatus(frame.status);
  },
  onAnswer(refusal) {
    write(byId("refusal"), refusal ?? "");
    if (refusal) screen?.resetControls();
  },
});

const redraw = () => drawAll(document.body);
followTheme(byId("theme"), redraw);
// Zooming changes the pixels in a plot, and need not change its size.
addEventListener("resize", redraw);
addEventListener("beforeprint", redraw);
byId("refusal").addEventListener("click", () => write(byId("refusal"), ""));
