import { type ComponentProps, type ReactNode, useId } from "react";
import { useTask } from "./hooks.js";
import { Failure } from "./Notice.js";

type Labelled = { label: string; hint?: string };

export function Form({
  action,
  submit,
  children,
}: {
  action: string;
  submit(form: FormData): unknown;
  children: ReactNode;
}) {
  const task = useTask();
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        const form = new FormData(event.currentTarget);
        void task.run(() => submit(form));
      }}
    >
      {children}
      <Failure error={task.error} />
      <button type="submit" className="primary" aria-busy={task.isBusy}>
        {action}
      </button>
    </form>
  );
}

/** A button that shows its own progress and failure. It stays enabled while busy, so that it keeps the focus. */
export function Action({ run, ...button }: { run(): unknown } & ComponentProps<"button">) {
  const task = useTask();
  return (
    <>
      <button type="button" {...button} aria-busy={task.isBusy} onClick={() => task.run(run)} />
      <Failure error={task.error} />
    </>
  );
}

export function Field({ label, hint, ...input }: Labelled & ComponentProps<"input">) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input id={id} required autoComplete="off" spellCheck={false} aria-describedby={hint && `${id}hint`} {...input} />
      {hint && <small id={`${id}hint`}>{hint}</small>}
    </div>
  );
}

export function Select({ label, ...select }: { label: string } & ComponentProps<"select">) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} {...select} />
    </div>
  );
}

export function Check({ label, hint, name }: Labelled & { name: string }) {
  return (
    <label className="check">
      <input type="checkbox" name={name} />
      <span>
        {label}
        <small>{hint}</small>
      </span>
    </label>
  );
}

export function textOf(form: FormData, name: string): string {
  return String(form.get(name) ?? "").trim();
}
