import type { Question } from "../codes/prompt.js";
import { count, plain } from "./format.js";

export function describeQuestion({ purpose, idType, identity, otpauthUri }: Question) {
  const address = plain(identity, 254);
  if (otpauthUri) {
    return {
      title: "Set up your app",
      lead: "Scan this with an authenticator app, then enter the code that it shows.",
    };
  }
  if (idType === "totp") {
    return {
      title: "Enter your app's code",
      lead: `Open your authenticator app, and find Stile's code for ${address}.`,
    };
  }
  // The service does not say whether it knows an address.
  const lead =
    purpose === "sign-in"
      ? `If ${address} is the address of this factor, a code is on its way there.`
      : `A code is on its way to ${address}.`;
  return { title: "Check your email", lead };
}

/** Why the user is asked again, if they are. */
export function describeSetback({ purpose, idType, otpauthUri, triesLeft, renewal }: Question) {
  if (triesLeft !== undefined) {
    const wrong = purpose === "sign-in" ? "That code is wrong, or the address is." : "That code is wrong.";
    const reuse =
      idType === "totp" && !otpauthUri ? " An app's code works once, so you may have to wait for the next." : "";
    return {
      tone: "danger",
      text: `${wrong}${reuse} After ${count(triesLeft, "more wrong one")}, codes are locked for a while.`,
    } as const;
  }
  if (renewal === "asked") return { tone: "warning", text: "A new code is on its way. Use that one." } as const;
  if (!renewal) return undefined;
  const text = otpauthUri
    ? "That secret has expired. Delete it from your app, and scan this new one."
    : idType === "totp"
      ? "That request has expired. Enter the code that your app shows now."
      : "That code has expired. A new one is on its way.";
  return { tone: "warning", text } as const;
}
