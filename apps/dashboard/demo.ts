import { type DemoSettings, demo, demoSettings, usersOnAir } from "../../flowgraphs/demo.js";
import type { Graph } from "../../src/graph/graph.js";
import { LiveSettings } from "../../src/graph/live-settings.js";
import type { Truth } from "./comparison.js";
import type { Dashboard } from "./dashboard.js";

const TITLE = "Simulated: users a and b send the same pilot, in step, through Rayleigh fading";

/** The live settings that the page may have changed in a graph, apart from the emulator's. */
async function carryOver(from: Graph, to: Graph): Promise<void> {
  for (const { name, declaration, settings } of from.blocks) {
    if (!declaration.live || name === "emulator") continue;
    await to.change(name, Object.fromEntries(declaration.live.map((key) => [key, settings.current[key]])));
  }
}

/** Runs the demo until the signal. Other antennas or signatures need a new graph, which takes the old one's place. */
export async function runDemo(dashboard: Dashboard, first: DemoSettings, signal: AbortSignal): Promise<void> {
  const declaration = {
    name: "demo",
    settings: demoSettings,
    live: ["contamination", "snr", "antennas", "signatures"],
  };
  const settings = new LiveSettings(declaration, first);
  const change = (changes: Record<string, unknown>) => settings.change(changes);
  const tunables = [{ name: "emulator", declaration, settings, change }];
  let scene = demo(first);
  let stopper = new AbortController();
  let onStart = () => {};
  signal.addEventListener("abort", () => {
    stopper.abort();
    onStart();
  });

  settings.onChange(async (next, changes) => {
    if (!("antennas" in changes || "signatures" in changes))
      return scene.graph.change("emulator", { snr: next.snr, users: usersOnAir(next.contamination) });
    const fresh = demo(next);
    await carryOver(scene.graph, fresh.graph);
    scene = fresh;
    stopper.abort();
    await new Promise<void>((resolve) => {
      onStart = resolve;
    });
  });

  while (!signal.aborted) {
    stopper = new AbortController();
    onStart();
    const { graph, sent } = scene;
    const truth: Truth = (codeword) =>
      codeword.user === "b" && settings.current.contamination === 0 ? undefined : sent(codeword);
    await dashboard.run(graph, { title: TITLE, truth, tunables }, stopper.signal);
  }
}
