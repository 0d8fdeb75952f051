import { useEffect, useRef, useState } from "react";
import { Dialog } from "../ui/Dialog.js";
import { Field, textOf } from "../ui/Form.js";
import { Notice } from "../ui/Notice.js";
import { Lines } from "../ui/Page.js";
import { QrCode } from "../ui/QrCode.js";
import { describeQuestion, describeSetback } from "../words/codes.js";
import { type Question, useQuestion } from "./prompt.js";

export function CodePrompt({ inboxUrl }: { inboxUrl: string | undefined }) {
  const question = useQuestion();
  return question && <OpenPrompt question={question} inboxUrl={inboxUrl} />;
}

function OpenPrompt({ question, inboxUrl }: { question: Question; inboxUrl: string | undefined }) {
  const { id, purpose, idType, otpauthUri, description } = question;
  const [settledId, settle] = useState<number>();
  const isBusy = settledId === id;
  const input = useRef<HTMLInputElement>(null);
  // A phone's keyboard would cover a QR code that is still to be scanned.
  const wantsFocus = !isBusy && (!otpauthUri || question.triesLeft !== undefined);
  useEffect(() => void (wantsFocus && input.current?.focus()), [wantsFocus]);

  const { title, lead } = describeQuestion(question);
  const setback = !isBusy && describeSetback(question);
  const renew = () => {
    settle(id);
    question.renew();
  };
  return (
    <Dialog title={title} className="prompt" isBusy={isBusy} close={question.cancel}>
      <p className="muted">{lead}</p>
      {otpauthUri && <Secret otpauthUri={otpauthUri} />}
      {purpose === "approval" && (
        <details>
          <summary>What the code approves</summary>
          <Lines lines={description} />
        </details>
      )}
      <form
        onSubmit={(event) => {
          event.preventDefault();
          settle(id);
          question.answer(textOf(new FormData(event.currentTarget), "code"));
        }}
      >
        <Field
          key={id}
          ref={input}
          label="Code"
          name="code"
          className="code"
          inputMode="numeric"
          autoComplete="one-time-code"
          pattern="\s*(\d\s*){6}"
          title="Six digits"
          readOnly={isBusy}
        />
        {setback && (
          <Notice tone={setback.tone} role="alert">
            {setback.text}
          </Notice>
        )}
        {idType === "email" && (
          <p className="asides">
            <button type="button" className="link" disabled={isBusy} onClick={renew}>
              Send a new code
            </button>
            {inboxUrl && (
              <a href={inboxUrl} target="_blank" rel="noreferrer">
                Open the dev inbox
              </a>
            )}
          </p>
        )}
        <footer className="buttons">
          <button type="button" disabled={isBusy} onClick={question.cancel}>
            Cancel
          </button>
          <button type="submit" className="primary" aria-busy={isBusy}>
            Confirm
          </button>
        </footer>
      </form>
    </Dialog>
  );
}

function Secret({ otpauthUri }: { otpauthUri: string }) {
  const secret = new URL(otpauthUri).searchParams.get("secret") ?? "";
  return (
    <div className="secret">
      <QrCode text={otpauthUri} of="the app's secret" />
      <div>
        <small>Or type in this secret</small>
        <code>{secret.replace(/.{4}(?=.)/g, "$& ")}</code>
        <a href={otpauthUri}>Open an app on this device</a>
      </div>
    </div>
  );
}
