import type { Control, Panel, Setup } from "../protocol.js";
import type { Connection } from "./connection.js";
import { element } from "./dom.js";
import { type Field, fieldFor, labelOf } from "./fields.js";
import { inShownOrder } from "./history.js";

/** These stand in the bar. The rest of a panel is a click away. */
const PROMINENT = [
  "detector",
  "contamination",
  "snr",
  "antennas",
  "signatures",
  "gain",
  "frequency",
  "speed",
  "paused",
];

function closesWhenLeft(details: HTMLDetailsElement): HTMLDetailsElement {
  details.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    details.open = false;
    details.querySelector("summary")?.focus();
  });
  details.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget instanceof Node && !details.contains(relatedTarget)) details.open = false;
  });
  return details;
}

document.addEventListener("pointerdown", ({ target }) => {
  for (const details of document.querySelectorAll("details"))
    if (!details.contains(target as Node)) details.open = false;
});

/** The bar of controls: the detectors first, in the order of their plots, and then the other live blocks. */
export class Controls {
  readonly elements: HTMLElement[];
  private readonly fields = new Map<string, Field>();
  private readonly connection: Connection;

  constructor({ lanes, panels }: Setup, connection: Connection) {
    this.connection = connection;
    const ofLanes = inShownOrder(lanes).flatMap(([lane, { name }]) =>
      panels.filter((panel) => panel.name === name).map((panel) => this.groupOf(panel, lane)),
    );
    const others = panels.filter(({ name }) => !lanes.some((lane) => lane.name === name));
    this.elements = [...ofLanes, ...others.map((panel) => this.groupOf(panel))];
  }

  /** Shows the settings that are in force, except where a change is still on its way. */
  show({ panels }: Setup, always = false): void {
    for (const { name: panel, controls } of panels) {
      for (const { name, value } of controls)
        if (!this.connection.isChanging(panel, name)) this.fields.get(`${name} ${panel}`)?.show(value, always);
    }
  }

  private groupOf({ name: panel, controls }: Panel, lane?: number): HTMLElement {
    const detectorLabel = lane === 1 ? "Compare with" : "Kedge's detector";
    const fieldOf = (control: Control) => {
      const { name } = control;
      const label = name === "detector" && lane !== undefined ? detectorLabel : labelOf(name);
      const field = fieldFor(control, label, PROMINENT.includes(name), (value) =>
        this.connection.change(panel, name, value),
      );
      this.fields.set(`${name} ${panel}`, field);
      return field.element;
    };
    const prominent = PROMINENT.flatMap((name) => controls.filter((control) => control.name === name)).map(fieldOf);
    const rest = controls.filter(({ name }) => !PROMINENT.includes(name)).map(fieldOf);
    const summary = element("summary", { title: "More settings", "aria-label": `More settings of ${panel}` }, "···");
    const more =
      rest.length > 0 &&
      closesWhenLeft(element("details", {}, summary, element("div", { class: "card more" }, ...rest)));
    const kind = lane === undefined ? "group" : `group detector lane${lane}`;
    return element("div", { class: kind, role: "group", "aria-label": panel }, ...prominent, more);
  }
}
