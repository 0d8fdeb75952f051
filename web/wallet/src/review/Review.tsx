import { useEffect, useId, useRef } from "react";
import { useTask } from "../ui/hooks.js";
import { Failure, Notice } from "../ui/Notice.js";
import { useWallet } from "../wallet.js";
import type { Intent } from "./intent.js";
import { MessageTerms } from "./MessageTerms.js";
import { OperationTerms } from "./OperationTerms.js";

/** Signs and sends, and says which of the two it is at. */
export type Submit = (report: (step: string) => void) => Promise<void>;

/** Draws the terms above the review's buttons. Without `submit`, there is nothing to approve yet. */
export type Frame = (terms: React.ReactNode, submit: Submit | undefined) => React.ReactNode;

export function Review({ intent, close }: { intent: Intent; close(): void }) {
  const { refresh } = useWallet();
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const task = useTask();
  useEffect(() => dialog.current?.showModal(), []);

  const approve = (submit: Submit) =>
    task.run(async () => {
      await submit(task.report);
      await refresh();
      dialog.current?.close();
      location.hash = intent.next;
    });
  const frame: Frame = (terms, submit) => (
    <>
      <fieldset disabled={task.isBusy}>{terms}</fieldset>
      {intent.caution && <Notice tone="warning">{intent.caution}</Notice>}
      <Failure error={task.error} />
      <footer className="buttons">
        <button type="button" disabled={task.isBusy} onClick={() => dialog.current?.close()}>
          Cancel
        </button>
        <button
          type="button"
          className="primary"
          disabled={!submit}
          aria-busy={task.isBusy}
          onClick={() => submit && approve(submit)}
        >
          <span aria-live="polite">{task.step ?? "Approve"}</span>
        </button>
      </footer>
    </>
  );
  return (
    <dialog
      ref={dialog}
      aria-labelledby={titleId}
      closedby={task.isBusy ? "none" : "closerequest"}
      onClose={close}
      onCancel={(event) => task.isBusy && event.preventDefault()}
    >
      <h2 id={titleId} tabIndex={-1}>
        {intent.title}
      </h2>
      {"calls" in intent ? (
        <OperationTerms intent={intent} frame={frame} />
      ) : (
        <MessageTerms intent={intent} frame={frame} />
      )}
    </dialog>
  );
}
