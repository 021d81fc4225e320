import { counted } from "../config/table.js";
import { stationsIn } from "./stations/readings.js";

/** Sentences on what the network gave and lost, for the end of a run. */
export function networkNotes(counters: Readonly<Record<string, number>>): string[] {
  const { resentJobs, unansweredRequests, malformedMessages, otherVersionMessages } = counters;
  const stations = stationsIn(counters).map(
    ({ name, tried, alone, helped, backhaulBytes, sampleBytes }) =>
      `Station ${name}: ${alone.toLocaleString("en-US")} of ${counted(tried, "codeword")} alone and ` +
      `${helped.toLocaleString("en-US")} more with help, for ${counted(backhaulBytes, "byte")} of backhaul. ` +
      `Its bursts' samples are ${counted(sampleBytes, "byte")}.`,
  );
  return [
    ...stations,
    unansweredRequests && `${counted(unansweredRequests, "request")} for help had no answer in time.`,
    resentJobs && `Sent ${counted(resentJobs, "job")} again, for want of an answer.`,
    malformedMessages && `Dropped ${counted(malformedMessages, "malformed message")}.`,
    otherVersionMessages && `Dropped ${counted(otherVersionMessages, "message")} of another version.`,
  ].filter((note) => typeof note === "string");
}
