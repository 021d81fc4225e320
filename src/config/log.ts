import { pino } from "pino";

/** Where a graph's messages go. `console` is one, and so is a pino logger. */
export interface Log {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
  /** If it has this, each block gets a log that knows its name. */
  child?(fields: { block: string }): Log;
}

const LEVEL_NAMES: Record<number, string> = { 40: "warning: ", 50: "error: ", 60: "error: " };

/** Control characters in a user's text could otherwise move the cursor or recolour the terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** A mistyped flag or field is quoted back, and may hold a server's URL. */
export function withoutCredentials(text: string): string {
  return text.replace(/\b(nats|tls):\/\/[^\s"]*@/gi, "$1://");
}

function writeLine(line: string): void {
  const record = withoutCredentials(line);
  if (process.env.KEDGE_LOG_FORMAT === "json") {
    process.stderr.write(record);
    return;
  }
  const { level, msg } = JSON.parse(record) as { level: number; msg: string };
  // On a terminal, clear whatever progress bar is on this line.
  process.stderr.write(
    `${process.stderr.isTTY ? "\r\x1b[K" : ""}${LEVEL_NAMES[level] ?? ""}${printable(String(msg))}\n`,
  );
}

/** Logs go to standard error as sentences, or as JSON lines when KEDGE_LOG_FORMAT is `json`. */
export const log: Log = pino({ base: undefined }, { write: writeLine });
