// Each station's totals lie among a graph's counters as `station/NAME/FIELD`, for the summary and the dashboard.
// The dashboard's page uses this file too, so it imports only types.
import type { Report, Totals } from "./messages.js";

export type StationReading = Totals & { readonly name: string; readonly head: number; readonly present: number };

export function countersOf({ name, head, state, totals }: Report): Record<string, number> {
  const fields = { ...totals, head: Number(head), present: Number(state !== "gone") };
  return Object.fromEntries(Object.entries(fields).map(([field, value]) => [`station/${name}/${field}`, value]));
}

/** In the order of their names. */
export function stationsIn(counters: Readonly<Record<string, number>>): StationReading[] {
  const stations = new Map<string, object>();
  for (const [key, value] of Object.entries(counters)) {
    const [kind, name, field] = key.split("/");
    if (kind === "station" && field) stations.set(name, { ...stations.get(name), name, [field]: value });
  }
  return ([...stations.values()] as StationReading[]).sort((a, b) => a.name.localeCompare(b.name));
}
