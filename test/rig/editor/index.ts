export { installBrowserEditor } from './browser';
export { startCodeServer } from './code-server';
export { browserEditorProblem, editorProblem, findDesktopCode } from './platform';
export { createProfile } from './profile';
export { createScratch } from './scratch';
export { runEditorSuite } from './suite';
export { until } from './until';
export { openWorkbench, type Workbench } from './workbench';
