export type Rows = readonly (readonly (string | number | undefined)[])[];

/** A spreadsheet would run text that starts so as a formula, and an apostrophe before it stops that. */
const FORMULA = /^(\s*[=+\-@]|[\t\r])/;

function cellOf(value: string | number | undefined): string {
  if (typeof value !== "string") return Number.isFinite(value) ? `${Number(value?.toPrecision(7))}` : "";
  const text = FORMULA.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** As RFC 4180 has it. A number that is missing leaves its cell empty. */
export function toCsv(rows: Rows): string {
  return rows.map((row) => `${row.map(cellOf).join(",")}\r\n`).join("");
}
