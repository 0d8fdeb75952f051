import type { ComponentProps } from "react";
import { Field, textOf } from "../ui/Form.js";
import type { Claim } from "./factor.js";

/** For a `Select` named "kind". */
export function CodeOptions() {
  return (
    <>
      <option value="email">A code by email</option>
      <option value="totp">An authenticator app</option>
    </>
  );
}

export function EmailField(props: Partial<ComponentProps<typeof Field>>) {
  return (
    <Field
      label="Email address"
      name="email"
      type="email"
      placeholder="ada@example.com"
      autoComplete="email"
      maxLength={254}
      {...props}
    />
  );
}

export function isCodeKind(kind: unknown): kind is Claim["idType"] {
  return kind === "email" || kind === "totp";
}

/** `undefined` if the form's kind of key is not a code. */
export function claimOf(form: FormData): Claim | undefined {
  const idType = form.get("kind");
  return isCodeKind(idType) ? { idType, identity: textOf(form, "email") } : undefined;
}
