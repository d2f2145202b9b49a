/** Connects the form, the step controls and the address to the two panels. */

import { warningAbout } from "./alphabet.js";
import { Panel, darkScheme, make } from "./panel.js";
import { Run } from "./run.js";
import { InputError, type Position, type Settings, readAddress, readForm } from "./settings.js";
import { writeAddress, writeForm } from "./settings.js";

/** A box for text grows to this many rows, and then scrolls. */
const MAX_ROWS = 5;

const byId = <Kind = HTMLElement>(id: string) => document.getElementById(id) as Kind;

const form = byId<HTMLFormElement>("settings");
const slider = byId<HTMLInputElement>("step");
const byOperations = byId<HTMLInputElement>("by-operations");
const panels = (["vitter", "fgk"] as const).map(
  (algorithm) =>
    new Panel(algorithm, byId("panel"), {
      decode(bits) {
        // The browser's Back then returns to the encoding.
        history.pushState(null, "", location.href);
        change({ task: "decode", bits, show: algorithm });
        byId("bits-field").focus();
      },
      goToOperation(operation) {
        byOperations.checked = true;
        goTo(position.step, operation);
      },
    }),
);

let shown: { panel: Panel; run: Run }[] = [];
/** While the settings have a mistake, this is kept for when they are right again. */
let position: Position = { step: 0 };

const lastStep = (): number => 2 * Math.max(0, ...shown.map(({ run }) => run.letters.length));

/** A step that is no update, or is not opened, counts as one operation. */
function operationsIn(step: number): number {
  if (!byOperations.checked || step === 0 || step % 2 === 1) return 1;
  const runs = shown.map(({ run }) => run).filter((run) => step <= 2 * run.letters.length);
  return Math.max(1, ...runs.map((run) => run.operationsAt(step / 2).length));
}

function goTo(wantedStep: number, wantedOperation = Infinity): void {
  const last = lastStep();
  const step = Math.max(0, Math.min(wantedStep, last));
  const operations = operationsIn(step);
  const operation = Math.max(1, Math.min(wantedOperation, operations));
  position = { step, operation: byOperations.checked ? operation : undefined };

  slider.max = String(last);
  slider.value = String(step);
  byId("step-name").textContent =
    `Step ${step} of ${last}${operations > 1 ? `, operation ${operation}` : ""}`;
  // A button that was really disabled would lose the keyboard's focus.
  for (const id of ["first", "back"]) byId(id).ariaDisabled = String(step === 0);
  for (const id of ["next", "last"])
    byId(id).ariaDisabled = String(step === last && operation === operations);
  for (const { panel, run } of shown) panel.show(run, position);
  writeAddress(readForm(form), position);
}

function move(direction: number): void {
  const { step, operation = 1 } = position;
  if (operation + direction >= 1 && operation + direction <= operationsIn(step)) {
    goTo(step, operation + direction);
  } else if (step + direction <= lastStep()) {
    goTo(step + direction, direction > 0 ? 1 : Infinity);
  }
}

function showAdvice(advice: InputError | undefined, isWarning: boolean): void {
  byId("problem").textContent = advice?.message ?? "";
  byId("problem").classList.toggle("warning", isWarning);
  const buttons = (advice?.remedies ?? []).map(({ label, changes }) => {
    const button = make("button", label);
    button.onclick = () => {
      change(changes);
      byId("message-field").focus();
    };
    return button;
  });
  byId("remedies").replaceChildren(...buttons);
}

function fitTextBoxes(): void {
  for (const box of form.querySelectorAll("textarea")) {
    box.rows = 1;
    while (box.scrollHeight > box.clientHeight + 1 && box.rows < MAX_ROWS) box.rows++;
  }
}

function runAgain(wanted: Position): void {
  const settings = readForm(form);
  byId("message-field").hidden = settings.task !== "encode";
  byId("bits-field").hidden = settings.task !== "decode";
  fitTextBoxes();
  const chosen = panels.filter(({ algorithm }) => ["both", algorithm].includes(settings.show));
  let problem: InputError | undefined;
  try {
    shown = chosen.map((panel) => ({ panel, run: new Run(panel.algorithm, settings) }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    [shown, problem] = [[], error];
  }
  showAdvice(problem ?? warningAbout(settings.alphabet, settings.message), problem === undefined);
  byId("results").hidden = problem !== undefined;

  // The algorithm that can decode the bits comes first.
  shown.sort((left, right) => Number(left.run.problem !== "") - Number(right.run.problem !== ""));
  byId("panels").replaceChildren(...shown.map(({ panel }) => panel.element));
  for (const { panel, run } of shown) panel.start(run);
  if (problem === undefined) {
    goTo(wanted.step, wanted.operation);
  } else {
    position = wanted;
    writeAddress(settings, position);
  }
}

function change(changes: Partial<Settings>): void {
  writeForm(form, { ...readForm(form), ...changes });
  runAgain({ step: Infinity });
}

function followAddress(): void {
  const address = readAddress();
  writeForm(form, address.settings);
  byOperations.checked = address.position.operation !== undefined;
  runAgain(address.position);
}

/** An arrow key steps, unless it moves within a field of the form. */
function onKey(event: KeyboardEvent): void {
  const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const hasModifier = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  if (
    direction === undefined ||
    hasModifier ||
    shown.length === 0 ||
    form.contains(event.target as Element)
  )
    return;
  event.preventDefault();
  move(direction);
}

form.oninput = (event) => {
  const isNewText = (event.target as Element).matches("textarea, [name=task]");
  runAgain(isNewText ? { step: Infinity } : position);
};
form.onsubmit = (event) => event.preventDefault();
slider.oninput = () => goTo(Number(slider.value));
byOperations.onchange = () => goTo(position.step, 1);
byId("first").onclick = () => goTo(0);
byId("back").onclick = () => move(-1);
byId("next").onclick = () => move(1);
byId("last").onclick = () => goTo(Infinity);
darkScheme.onchange = () => runAgain(position);
addEventListener("keydown", onKey);
byId("example").onclick = () => form.scrollIntoView();
addEventListener("hashchange", followAddress);
followAddress();
