import { Backlog } from "./backlog.js";
import {
  type ArrayView,
  type Frame,
  type Health,
  HISTORY_SECONDS,
  type Moment,
  type Points,
  type Setup,
  type Status,
} from "./protocol.js";

export const FRAMES_PER_SECOND = 12;
export const FRAMES_PER_MOMENT = 3;

/** All that there is to show, in a bounded space. It outlasts a graph, so the demo can start a new one under it. */
export class Feed {
  readonly setups = new Backlog<Setup>(1);
  readonly moments = new Backlog<Moment>((HISTORY_SECONDS * FRAMES_PER_SECOND) / FRAMES_PER_MOMENT);
  readonly points = new Backlog<Points>(FRAMES_PER_SECOND);
  readonly views = new Backlog<ArrayView>(FRAMES_PER_SECOND);
  readonly healths = new Backlog<Health>(1);
  status: Status = { level: "idle", title: "Starting", detail: "" };
  epoch = 0;

  /** A function that gives one page what it has not yet had. */
  reader(): () => Frame {
    const [setups, moments, points] = [this.setups.reader(), this.moments.reader(), this.points.reader()];
    const [views, healths] = [this.views.reader(), this.healths.reader()];
    return () => ({
      type: "frame",
      setup: setups()[0],
      moments: moments(),
      points: points(),
      views: views(),
      health: healths()[0],
      status: this.status,
    });
  }
}
