"""What major work replaced in its facility, and which actions a model was fitted with."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("work", sa.Column("renewal", sa.JSON(), nullable=True))
    op.add_column("models", sa.Column("fitted_actions", sa.Text(), nullable=True))
