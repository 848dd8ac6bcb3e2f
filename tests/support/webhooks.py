from tests.support.clients import data_of


class Hook:
    def __init__(self, person, form, url, **settings):
        made = data_of(person.api.post(f"{form.api}/webhooks", json={"url": url, **settings}), 201)
        self.person, self.secret = person, made["secret"]
        self.url, self.api = (f"{root}/webhooks/{made['id']}" for root in (form.url, form.api))

    @property
    def log(self):
        return data_of(self.person.api.get(f"{self.api}/deliveries"))

    def test(self):
        """Send a test, and return its entry in the log."""
        data_of(self.person.api.post(f"{self.api}/test"), 202)
        self.person.world.run_jobs()
        return self.log[0]
