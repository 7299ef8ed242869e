import type { Locator, Page } from 'playwright-core';
import { until } from './until';

export interface QuickInput {
  /** Runs a command by its full title in the palette, such as "View: Close Editor", once it is offered. */
  runCommand(title: string): Promise<void>;
  /** Opens a file of the open folder by its name, without directories. */
  openFile(name: string): Promise<void>;
  /** Types into the open input box and presses Enter. Waits until the answer has been taken. */
  answer(text: string): Promise<void>;
  /** The same, in a file dialog. */
  answerPath(path: string): Promise<void>;
  /** Types an answer that validation should refuse, and returns the message. The box stays open. */
  refusal(text: string): Promise<string>;
  /** Chooses the item with exactly this label. Where several may be chosen it only ticks it: `answer('')` accepts. */
  pick(label: string): Promise<void>;
}

export const exactly = (text: string): RegExp => new RegExp(`^\\s*${text.replace(/[^\w\s]/g, '\\$&')}\\s*$`);

const appears = (locator: Locator, timeout: number): Promise<boolean> =>
  locator.waitFor({ timeout }).then(
    () => true,
    (error: Error) => (error.name === 'TimeoutError' ? false : Promise.reject(error)),
  );

export function quickInputOf(page: Page): QuickInput {
  const widget = page.locator('.quick-input-widget:visible');
  const input = widget.locator('.quick-input-box input');
  const row = (label: string): Locator =>
    widget
      .locator('.monaco-list-row:visible')
      .filter({ has: page.locator('.label-name', { hasText: exactly(label) }) })
      .first();

  /** One widget serves every question, so the next can be told from this one only by what it shows. */
  const question = (): Promise<string> =>
    input.evaluateAll((inputs: HTMLInputElement[]) => inputs.map((it) => [it.ariaLabel, it.value]).join());

  async function accept(label: string, action: () => Promise<void>): Promise<void> {
    const before = await question();
    await action();
    await until(`"${label}" to be accepted`, async () => (await question()) !== before);
  }

  /** The list is made when it opens, so what is not offered yet shows only on opening it again. */
  async function search(prefix: string, label: string): Promise<void> {
    let waitMs = 500;
    await until(`"${label}" to be offered`, async () => {
      waitMs = Math.min(waitMs * 2, 8000);
      if (await widget.isVisible()) await input.press('Escape');
      // Keys that go to a webview reach the workbench late or not at all.
      await page.evaluate(() => document.querySelector<HTMLElement>('iframe:focus')?.blur());
      await page.keyboard.press('F1');
      if (!(await appears(input, waitMs))) return false;
      await input.fill(prefix + label);
      return appears(row(label), waitMs);
    });
    await accept(label, () => row(label).click());
  }

  return {
    runCommand: (title) => search('>', title),
    async openFile(name) {
      await search('', name);
      // The tab comes before the text has loaded.
      const editor = page.locator(`.editor-group-container.active .monaco-editor[data-uri$="/${name}"]`);
      // A webview that is being hidden can take the focus back.
      await until(`${name} to have the focus`, async () => {
        await editor.getByRole('textbox').focus();
        return appears(editor.and(page.locator('.focused')), 500);
      });
    },
    async answer(text) {
      await input.fill(text);
      await accept(text, () => input.press('Enter'));
    },
    async answerPath(path) {
      await input.fill(path);
      // The dialog drops an Enter that comes while it lists a folder.
      let due = 0;
      await until(`"${path}" to be accepted`, async () => {
        if (!(await question()).endsWith(path)) return true;
        if (Date.now() < due) return false;
        due = Date.now() + 3000;
        return input.press('Enter');
      });
    },
    async refusal(text) {
      await input.fill(text);
      await widget.locator('.monaco-inputbox.error').waitFor();
      return (await widget.locator('.quick-input-message').innerText()).trim();
    },
    async pick(label) {
      // Only the rows in view exist, so filter. Icons in a label are not text, and leave only their space behind.
      await input.fill(label);
      await row(label).waitFor();
      if (await row(label).getByRole('checkbox').isVisible()) await row(label).click();
      else await accept(label, () => row(label).click());
    },
  };
}
