// From a scenario to its points, each checked before anything runs.

import { readSmallFile } from "../config/files.js";
import { filesBeside, type ReadFile } from "../config/named-files.js";
import { parseSettings, SettingError, type SettingPath, within } from "../config/settings.js";
import { YamlFile } from "../config/yaml-file.js";
import { toDecibels } from "../dsp/decibels.js";
import { assign } from "./assign.js";
import type { Job } from "./batch.js";
import { checkReceiver } from "./checks.js";
import { resumeKey } from "./resume-key.js";
import { MOST_POINTS, type Scenario, scenarioSchema } from "./scenario.js";
import { receiverSchema, setupSchema } from "./setup.js";
import { Stage } from "./stage.js";

export interface Point extends Pick<Job, "setup" | "files" | "receivers"> {
  /** Its case's label, or nothing. */
  readonly case: string;
  /** The swept value: a number, or a name for what is not one. */
  readonly value: number | string;
  /** Where the plot puts it. */
  readonly x: number | string;
  /** For each receiver: it stands for all that the counts depend on, so counts with the same key can be carried on. */
  readonly keys: readonly string[];
}

export interface Plan {
  readonly scenario: Scenario;
  /** For each receiver. */
  readonly labels: readonly string[];
  readonly points: readonly Point[];
}

const LOADINGS = ["diagonalLoading", "noiseLoading"];

/** A value that a case or the sweep sets, and where the file says so. */
interface Change {
  readonly name: string;
  readonly value: unknown;
  readonly origin: SettingPath;
}

function valuesOf({ values, from, to, step, labels }: Scenario["sweep"]): unknown[] {
  const range = [from, to, step].filter((part) => part !== undefined);
  if (range.length !== (values ? 0 : 3)) throw new SettingError([], "Give either values, or from, to and step.");
  const [first, last, size] = range;
  const count = values?.length ?? Math.floor(Math.abs(last - first) / size + 1e-9) + 1;
  if (count > MOST_POINTS)
    throw new SettingError(["step"], `That makes ${count} points, and the limit is ${MOST_POINTS}.`);
  if (labels && labels.length !== count)
    throw new SettingError(["labels"], `There must be ${count}, one for each value.`);
  const at = (index: number) => Number((first + Math.sign(last - first) * index * size).toFixed(10)) || 0;
  return values ?? Array.from({ length: count }, (_, index) => at(index));
}

function nameOf(value: unknown): string {
  return typeof value === "object" && value ? Object.values(value).map(nameOf).join(" ") : String(value);
}

function checkDistinct(names: readonly unknown[], path: (index: number) => SettingPath, advice: string): void {
  const twin = names.findIndex((name, index) => names.indexOf(name) < index);
  if (twin >= 0) throw new SettingError(path(twin), `"${names[twin]}" is there twice. ${advice}`);
}

function build({ receiver, detectors, ...rest }: Pick<Scenario, "receiver" | "detectors">, readFile: ReadFile) {
  const stage = new Stage(parseSettings(setupSchema, rest), readFile);
  within(["receiver"], () => parseSettings(receiverSchema.omit({ detector: true }), receiver));
  const keys: string[] = [];
  const receivers = detectors.map(({ label: _, ...own }, index) =>
    within(["detectors", index], () => {
      // A detector's own γ, however it is given, replaces the shared one. An empty setting goes back to its default.
      const unloaded = LOADINGS.some((name) => name in own) ? LOADINGS.map((name) => [name, null]) : [];
      const merged = Object.entries({ ...receiver, ...Object.fromEntries(unloaded), ...own });
      const written = Object.fromEntries(merged.filter(([, value]) => value !== null));
      const settings = parseSettings(receiverSchema, written);
      keys.push(resumeKey(rest, written, stage.sending.files));
      checkReceiver(stage, settings);
      return settings;
    }),
  );
  return { stage, receivers, keys };
}

/** A mistake in something that was changed is reported where the change is. */
function buildChanged(scenario: Scenario, changes: readonly Change[], readFile: ReadFile) {
  const {
    version: _version,
    title: _title,
    sweep: _sweep,
    cases: _cases,
    stop: _stop,
    plot: _plot,
    ...base
  } = scenario;
  let tree = base;
  const paths: SettingPath[] = [];
  for (const [index, { name, value, origin }] of changes.entries()) {
    [tree, paths[index]] = within(origin, () => assign(tree, name, value));
  }
  try {
    return build(tree, readFile);
  } catch (error) {
    if (!(error instanceof SettingError)) throw error;
    const isNew = error.path.length > 0 && error.problem.startsWith("There is no such field");
    const leadsTo = (path: SettingPath) =>
      path.every((step, depth) => step === error.path[depth] || (isNew && depth >= error.path.length));
    const change = changes[paths.findLastIndex(leadsTo)];
    throw change ? new SettingError(change.origin, error.message) : error;
  }
}

export function planScenario(contents: unknown, readFile: ReadFile = readSmallFile): Plan {
  const scenario = parseSettings(scenarioSchema, contents);
  const { sweep, detectors, plot, cases = [{ label: "", set: {} }] } = scenario;
  const values = within(["sweep"], () => valuesOf(sweep));
  const names = values.map(
    (value, index) => sweep.labels?.[index] ?? (typeof value === "number" ? value : nameOf(value)),
  );
  const labels = detectors.map(({ label, detector }) => label ?? String(detector));
  const caseLabels = cases.map(({ label }) => label);
  checkDistinct(labels, (index) => ["detectors", index], "Give each a label of its own.");
  checkDistinct(caseLabels, (index) => ["cases", index, "label"], "Give each a label of its own.");
  checkDistinct(names, () => ["sweep"], "Leave one out, or give labels.");

  const points = cases.flatMap(({ label, set }, which) =>
    values.map((value, index): Point => {
      const changes = [
        ...Object.entries(set).map(([name, own]) => ({ name, value: own, origin: ["cases", which, "set", name] })),
        ...[sweep.setting].flat().map((name) => ({ name, value, origin: ["sweep"] })),
      ];
      const { stage, receivers, keys } = buildChanged(scenario, changes, readFile);
      const { data, pilot } = stage.signalToInterference;
      const name = names[index];
      const x = { "data-sir": toDecibels(data), "pilot-sir": toDecibels(pilot), linear: name, log: name }[plot.axis];
      if (plot.axis === "log" ? !(Number(x) > 0) : typeof x === "number" && !Number.isFinite(x)) {
        throw new SettingError(["plot", "axis"], `The value ${name} has no place on this axis.`);
      }
      return { case: label, value: name, x, setup: stage.setup, files: [...stage.sending.files], receivers, keys };
    }),
  );
  return { scenario, labels, points };
}

/** The files that a scenario names are relative to it. */
export function loadScenario(path: string): Plan {
  const file = new YamlFile(path);
  try {
    return planScenario(file.contents, filesBeside(path));
  } catch (error) {
    throw file.locate(error);
  }
}
