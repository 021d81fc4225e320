import type { Frame, Setup } from "../protocol.js";
import { ArraySection } from "./array.js";
import type { Connection } from "./connection.js";
import { Controls } from "./controls.js";
import { byId, write } from "./dom.js";
import { HealthSection } from "./health.js";
import { History } from "./history.js";
import { Trends } from "./trends.js";
import { UserCard } from "./user-card.js";

/** Everything that shows one run of the server. */
export class Screen {
  private readonly history = new History();
  private readonly array = new ArraySection();
  private readonly health = new HealthSection();
  private readonly controls: Controls;
  private readonly cards: UserCard[];
  private readonly trends: Trends | undefined;
  private setup: Setup;

  constructor(setup: Setup, connection: Connection) {
    const decodes = setup.lanes.length > 0;
    this.setup = setup;
    this.controls = new Controls(setup, connection);
    this.cards = decodes ? setup.users.map((_, user) => new UserCard(setup, user)) : [];
    this.trends = decodes ? new Trends(setup) : undefined;
    write(byId("title"), setup.title);
    byId("controls").replaceChildren(...this.controls.elements);
    byId("users").replaceChildren(...this.cards.map(({ element }) => element));
    byId("trends").replaceChildren(...(this.trends?.elements ?? []));
    byId("array").replaceChildren(...this.array.elements);
    byId("health").replaceChildren(...this.health.elements);
  }

  take({ setup, moments, points, views, health }: Frame): void {
    this.setup = setup ?? this.setup;
    if (setup) this.controls.show(setup);
    for (const moment of moments) this.history.add(moment, this.setup.lanes);
    this.array.add(views);
    if (setup || moments.length > 0) this.showHistory();
    for (const card of this.cards) card.add(points);
    if (health) this.health.show(health);
  }

  /** After a refusal, when a control shows what was asked for and not what is. */
  resetControls(): void {
    this.controls.show(this.setup, true);
  }

  destroy(): void {
    this.trends?.destroy();
    this.array.destroy();
  }

  private showHistory(): void {
    const { entries } = this.history;
    for (const card of this.cards) card.show(this.setup, entries.at(-1));
    this.trends?.show(this.setup, entries);
    this.array.showSync(entries);
  }
}
