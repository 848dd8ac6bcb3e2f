"""The assistant: it proposes a form's answers from what someone says, and helps managers write forms.

Proposals come from a built-in rule-based extractor or from a language model (LLM); start at `fill_requests`.
Drafting, translating and improving instructions need the model. `llm_jobs` runs these requests in a worker.
"""
