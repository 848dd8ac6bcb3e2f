from tenant_app.cli.demo import seeder
from tenant_app.core.db.database import db
from tests.support import services
from tests.support.failure_checks import ACTIONS_WITHOUT_FAILURE, changed_by_recording
from tests.support.world import World


def test_the_demos_past_has_the_failures_that_the_application_would_write_and_told_nobody(
    environment, tmp_path
):
    app = services.build(environment | services.new_storage(tmp_path))
    with app.app_context():
        seeder.ensure_seeded()
        db.session.commit()
    world = World.adopt(app, "owner@demo.example")
    assert world.sql("SELECT FROM actions")
    assert world.sql(ACTIONS_WITHOUT_FAILURE) == []
    assert changed_by_recording(app, world.tenant_id) == []
    notices = "SELECT FROM notices JOIN submissions ON submissions.id = submission_id"
    assert world.sql(f"{notices} WHERE sample AND kind = 'failure'") == []
