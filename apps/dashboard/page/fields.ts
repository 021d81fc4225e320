// The input that suits each kind of setting.
import type { Control } from "../protocol.js";
import { button, element, write } from "./dom.js";
import { fixed } from "./format.js";

const LABELS: Record<string, string> = { snr: "SNR", dcOffset: "DC offset", iqGain: "IQ gain", iqPhase: "IQ phase" };
const SPEEDS = [0.001, 0.01, 0.1, 0.25, 0.5, 1, 2, 4, 10, 100];

export interface Field {
  readonly element: HTMLElement;
  /** @param always Even over what is being typed. */
  show(value: unknown, always: boolean): void;
}

type Send = (value: unknown) => void;

export function labelOf(name: string): string {
  return (
    LABELS[name] ?? name[0].toUpperCase() + name.slice(1).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
  );
}

function labelled({ name, description }: Control, label: string, input: HTMLElement, aside?: HTMLElement): HTMLElement {
  input.setAttribute("aria-label", label);
  const caption = element("span", { class: "caption" }, element("span", {}, label), aside);
  return element("label", { class: "field", "data-name": name, title: description }, caption, input);
}

function menu(control: Control, label: string, choices: readonly unknown[], send: Send, suffix = ""): Field {
  const select = element(
    "select",
    {},
    ...choices.map((value) => element("option", { value: `${value}` }, `${value}${suffix}`)),
  );
  select.addEventListener("change", () => send(choices[select.selectedIndex]));
  const show = (value: unknown) => {
    if (select.value !== `${value}`) select.value = `${value}`;
  };
  return { element: labelled(control, label, select), show };
}

function slider(control: Control, label: string, min: number, max: number, send: Send): Field {
  const step = control.kind === "integer" || max - min > 20 ? 1 : 0.05;
  const input = element("input", { type: "range", min, max, step });
  const reading = element("b");
  const read = (value: number) =>
    write(reading, fixed(value, step < 1 ? 2 : 0, control.unit ? ` ${control.unit}` : ""));
  input.addEventListener("input", () => {
    read(input.valueAsNumber);
    send(input.valueAsNumber);
  });
  function show(value: unknown): void {
    input.value = `${value}`;
    read(Number(value));
  }
  return { element: labelled(control, label, input, reading), show };
}

function toggle({ name, description }: Control, label: string, send: Send): Field {
  let on = false;
  const made = button(label, { title: description, "data-name": name }, () => send(!on));
  function show(value: unknown): void {
    on = value === true;
    if (name === "paused") write(made, on ? "Resume" : "Pause");
    else made.setAttribute("aria-pressed", `${on}`);
  }
  return { element: made, show };
}

/** As one would type it. A list of equal values, such as the channels' gains, is shown as one. */
function textOf(value: unknown): string {
  if (Array.isArray(value)) return (new Set(value).size === 1 ? value.slice(0, 1) : value).join(", ");
  return typeof value === "number" && value >= 1e6 ? `${value / 1e6}M` : `${value ?? ""}`;
}

/** The server reads what is typed as the command line would, so 915M will do for a frequency. */
function box(control: Control, label: string, send: Send): Field {
  const input = element("input", { type: "text", placeholder: "unset", autocomplete: "off", spellcheck: "false" });
  input.addEventListener("change", () => {
    const text = input.value.trim();
    if (text === "") send(null);
    else send(Number.isFinite(Number(text)) ? Number(text) : text);
  });
  function show(value: unknown, always: boolean): void {
    if (always || document.activeElement !== input) input.value = textOf(value);
  }
  return { element: labelled(control, label, input, element("span", {}, control.unit)), show };
}

export function fieldFor(control: Control, label: string, sliding: boolean, send: Send): Field {
  const { name, kind, choices, min, max, value } = control;
  if (choices) return menu(control, label, choices, send);
  if (name === "speed")
    return menu(
      control,
      label,
      [...new Set([...SPEEDS, Number(value)])].sort((a, b) => a - b),
      send,
      "×",
    );
  if (kind === "switch") return toggle(control, label, send);
  return sliding && min !== undefined && max !== undefined
    ? slider(control, label, min, max, send)
    : box(control, label, send);
}
