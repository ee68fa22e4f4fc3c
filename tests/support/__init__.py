"""Problems, checks and child processes that several tests share."""
