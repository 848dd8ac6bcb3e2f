// Lets someone dictate to the assistant, in browsers that have speech recognition. The words only go into the
// text box, and the person sends them.

export function enableDictation(button, box, { listening, failed, ended }) {
  const Recognition = window.SpeechRecognition ?? window.webkitSpeechRecognition;
  if (!Recognition) return;
  let recognition;
  button.hidden = false;
  button.addEventListener("click", () => {
    if (recognition) return recognition.stop();
    const [before, { lang }] = [box.value.trim(), document.documentElement];
    recognition = Object.assign(new Recognition(), {
      lang: navigator.languages.find((tag) => tag.startsWith(`${lang}-`)) ?? `${lang}-US`,
      interimResults: true,
      onresult: ({ results }) =>
        (box.value = [before, ...[...results].map(([best]) => best.transcript.trim())].join(" ").trim()),
      onerror: ({ error }) => error !== "aborted" && failed(),
      onend() {
        recognition = null;
        button.setAttribute("aria-pressed", "false");
        ended();
      },
    });
    button.setAttribute("aria-pressed", "true");
    listening();
    recognition.start();
  });
}
