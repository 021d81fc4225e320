// Cooperating stations: what each gains, and what that sends.
import { type StationReading, stationsIn } from "../../../src/cluster/stations/readings.js";
import { element, heading } from "./dom.js";
import { count, rateText, withPrefix } from "./format.js";

function tileOf({ name, head, present, tried, alone, helped, backhaulBytes, sampleBytes }: StationReading) {
  const lost = (delivered: number) => rateText({ errors: tried - delivered, trials: tried });
  return element(
    "div",
    { class: present ? "card tile station" : "card tile station worrying" },
    element("h3", {}, name, head > 0 && " (head)", !present && ": gone ▲"),
    element("b", {}, `+${count(helped)}`),
    element("small", {}, `codewords with help, of ${count(tried)}`),
    element("small", {}, `FER ${lost(alone)} alone, ${lost(alone + helped)} together`),
    element(
      "small",
      {},
      `${withPrefix(backhaulBytes, "B")} of backhaul; raw samples would take ${withPrefix(sampleBytes, "B")}`,
    ),
  );
}

/** It shows only when the graph has a station. */
export class StationsSection {
  private readonly tiles = element("div", { class: "tiles" });

  readonly element = element(
    "div",
    { hidden: "" },
    heading(
      "Stations",
      element("p", { class: "note" }, "Since each started. The head's backhaul is that of all the others."),
    ),
    this.tiles,
  );

  show(counters: Readonly<Record<string, number>>): void {
    const stations = stationsIn(counters);
    this.element.hidden = stations.length === 0;
    this.tiles.replaceChildren(...stations.map(tileOf));
  }
}
