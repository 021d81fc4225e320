import type { PlainSettings } from "../../detect/by-name.js";
import type { MimoModel } from "../../detect/mimo/model.js";
import type { User } from "../../link/link.js";
import type { Ledger } from "./ledger.js";
import type { Group, Guess, Lead, Quest, View } from "./view.js";

/** One way of getting at the codewords that are still missing. */
export type Step = (scene: Scene) => void;

/** A view of a burst, the ledgers of the users who are still in it, and what the steps have found there so far. */
export class Scene {
  readonly view: View;
  readonly ledgers: readonly Ledger[];
  readonly settings: PlainSettings;
  /** What is costly is to be left out. */
  readonly hurried: boolean;
  /** Transmitters that were tried, and left some codewords missing. */
  readonly unsettled: Group[] = [];
  /** For each user with several streams, the last detection. */
  readonly detections = new Map<Ledger, Lead & { model: MimoModel }>();

  constructor(view: View, ledgers: readonly Ledger[], settings: PlainSettings, hurried: boolean) {
    this.view = view;
    this.ledgers = ledgers;
    this.settings = settings;
    this.hurried = hurried;
  }

  /** Those who have codewords missing. */
  get waiting(): Ledger[] {
    return this.ledgers.filter(({ complete }) => !complete);
  }

  /** Those of them whose senders are in doubt, and who may yet be helped. */
  get lost(): Ledger[] {
    return this.ledgers.filter(({ found, hopeful }) => !found && hopeful);
  }

  /** Those whose every CRC holds. */
  get complete(): Ledger[] {
    return this.ledgers.filter(({ complete }) => complete);
  }

  get quest(): Quest {
    return {
      waiting: () => this.waiting.map(({ user }) => user),
      found: () =>
        guessesOf(
          this.ledgers.filter(({ found }) => found),
          (ledger, lead) => ledger.guess(lead, this.settings),
        ),
    };
  }

  ledgerOf(user: User): Ledger {
    return this.ledgers.find((ledger) => ledger.user === user) as Ledger;
  }

  /** The same burst with these users taken out too, as their messages so far would have sent them. */
  without(gone: readonly Ledger[]): Scene {
    const guesses = guessesOf(gone, (ledger, lead) => ledger.decide(lead));
    const left = this.ledgers.filter((ledger) => !gone.includes(ledger));
    return new Scene(this.view.without(guesses), left, this.settings, this.hurried);
  }
}

function guessesOf(ledgers: readonly Ledger[], guess: (ledger: Ledger, lead: Lead) => Guess): Map<User, Guess> {
  const guesses = new Map<User, Guess>();
  for (const ledger of ledgers) if (ledger.lead) guesses.set(ledger.user, guess(ledger, ledger.lead));
  return guesses;
}
