"""Opens and tracks corrective actions: the work of putting a failing answer right.

An action goes from open, to done, to verified by a manager. `listeners.py` reacts to each failure with an
action or a notice, `action_triggers.py` opens the action, and `action_workflow.py` has what people do with
it.
"""
