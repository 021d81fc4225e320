type Child = Node | string | false | undefined;

/** Makes an element. Text only ever enters the page as text, through this or `write`. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number | undefined> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) made.setAttribute(name, `${value}`);
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

/** Leaves text that is already right alone, so that it stays selected and isn't read out again. */
export function write(target: Element, text: string): void {
  if (target.textContent === text) return;
  // Changing a text node costs less layout than replacing it.
  if (target.firstChild instanceof Text && text) target.firstChild.data = text;
  else target.textContent = text;
}

export function button(label: string, attributes: Record<string, string>, onPress: () => void): HTMLButtonElement {
  const made = element("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", onPress);
  return made;
}

export function byId(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

export function heading(title: string, ...rest: Child[]): HTMLElement {
  return element("div", { class: "heading" }, element("h2", {}, title), ...rest);
}
