import { useState } from "react";
import { Action } from "./Form.js";

export function CopyAddress({ address }: { address: string }) {
  const [isCopied, setCopied] = useState(false);
  return (
    <Action run={() => navigator.clipboard.writeText(address).then(() => setCopied(true))} aria-live="polite">
      {isCopied ? "Copied" : "Copy the address"}
    </Action>
  );
}
