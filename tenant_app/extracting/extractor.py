from tenant_app.extracting.situation import Proposal, Situation


def extract(text: str, situation: Situation) -> dict[str, Proposal]:
    raise NotImplementedError
