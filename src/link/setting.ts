import { z } from "zod";
import { pathSetting } from "../config/settings.js";
import { Link } from "./link.js";

const error = ({ input }: { input?: unknown }) =>
  input === undefined ? "This is missing." : "This must name a link file.";

/** The path of a link file, or a link that is already loaded. */
export const linkSetting = pathSetting(
  z
    .custom<string | Link>((link) => typeof link === "string" || link instanceof Link, { error })
    .transform((link) => (typeof link === "string" ? Link.load(link) : link)),
  "The link file",
);
