"""What people do to a submission once it is sent: decide on it, hand it on, and put it away."""
