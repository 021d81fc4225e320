export type Attributes = Record<string, string | number | undefined>;

/** Markup is escaped, and what XML can't hold at all is replaced. */
function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`).replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ");
}

const rounded = (value: number): number => Math.round(value * 10) / 10;

/** @param children Markup, which is taken as it is. */
export function element(name: string, attributes: Attributes, ...children: string[]): string {
  const list = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}="${typeof value === "number" ? rounded(value) : escaped(String(value))}"`)
    .join("");
  return children.length > 0 ? `<${name}${list}>${children.join("")}</${name}>` : `<${name}${list}/>`;
}

export function text(x: number, y: number, words: string, attributes: Attributes = {}): string {
  return element("text", { x, y, ...attributes }, escaped(words));
}

export const title = (words: string): string => element("title", {}, escaped(words));

/** Path data through some points. */
export function through(...points: (readonly [number, number])[]): string {
  return points.map(([x, y], index) => `${index === 0 ? "M" : "L"}${rounded(x)} ${rounded(y)}`).join("");
}

/** About how wide some text is in a sans-serif face. */
export const widthOf = (words: string, size: number): number => 0.56 * size * words.length;
