// The style sheet holds the colours. This chooses between its two sets, and hands them to the canvases.
import { write } from "./dom.js";

type Colour = "card" | "well" | "ink" | "muted" | "grid" | "axis" | "bad" | "array" | `lane${number}`;

export const FONT = '11px -apple-system, "Segoe UI", Roboto, "Liberation Sans", sans-serif';

const known = new Map<Colour, string>();

export function colour(name: Colour): string {
  const value = known.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  known.set(name, value);
  return value;
}

/** Follows the system's theme, until the button is pressed. */
export function followTheme(toggle: HTMLElement, onChange: () => void): void {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const isDark = () => (localStorage.getItem("theme") ?? (system.matches ? "dark" : "light")) === "dark";
  function apply(): void {
    document.documentElement.dataset.theme = isDark() ? "dark" : "light";
    write(toggle, isDark() ? "Light" : "Dark");
    toggle.setAttribute("aria-label", `Use the ${isDark() ? "light" : "dark"} theme`);
    known.clear();
    onChange();
  }
  toggle.addEventListener("click", () => {
    localStorage.setItem("theme", isDark() ? "light" : "dark");
    apply();
  });
  system.addEventListener("change", apply);
  apply();
}
