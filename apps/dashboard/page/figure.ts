// A card that holds a plot, and saves it as a picture or as data.
import { type Rows, toCsv } from "./csv.js";
import { button, element } from "./dom.js";
import { drawAll } from "./drawing.js";
import { colour } from "./theme.js";

function download(name: string, extension: string, blob: Blob): void {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: `kedge-${name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-")}${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

/** Paints the figure's canvases and text where they stand on the screen. */
function pictureOf(figure: HTMLElement): HTMLCanvasElement {
  drawAll(figure);
  const frame = figure.getBoundingClientRect();
  const scale = Math.max(devicePixelRatio, 1);
  const picture = element("canvas", {
    width: Math.round(scale * frame.width),
    height: Math.round(scale * frame.height),
  });
  const context = picture.getContext("2d") as CanvasRenderingContext2D;
  context.fillStyle = colour("card");
  context.fillRect(0, 0, picture.width, picture.height);
  context.setTransform(scale, 0, 0, scale, -scale * frame.left, -scale * frame.top);
  for (const canvas of figure.querySelectorAll("canvas")) {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    context.drawImage(canvas, left, top, width, height);
  }
  context.textBaseline = "middle";
  const texts = document.createTreeWalker(figure, NodeFilter.SHOW_TEXT);
  for (let text = texts.nextNode(); text?.parentElement; text = texts.nextNode()) {
    if (text.parentElement.closest("button")) continue;
    const range = new Range();
    range.selectNode(text);
    const { left, top, height } = range.getBoundingClientRect();
    const { fontWeight, fontSize, fontFamily, color } = getComputedStyle(text.parentElement);
    context.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    context.fillStyle = color;
    context.fillText(text.textContent ?? "", left, top + height / 2);
  }
  return picture;
}

export interface FigureParts {
  readonly title: string;
  /** Stands beside the title. */
  readonly note?: Node | string;
  readonly body: readonly Node[];
  readonly rows: () => Rows;
}

export function figure({ title, note, body, rows }: FigureParts): HTMLElement {
  const save = (format: string, make: (done: (blob: Blob | null) => void) => void) =>
    button(format, { class: "save", "aria-label": `Save ${title} as ${format}` }, () =>
      make((blob) => blob && download(title, `.${format.toLowerCase()}`, blob)),
    );
  const caption = element(
    "figcaption",
    {},
    element("h3", { title }, title),
    element("span", { class: "note" }, note),
    save("PNG", (done) => pictureOf(made).toBlob(done)),
    save("CSV", (done) => done(new Blob([toCsv(rows())], { type: "text/csv;charset=utf-8" }))),
  );
  const made = element("figure", { class: "card", "aria-label": title }, caption, ...body);
  return made;
}
