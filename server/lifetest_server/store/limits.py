from lifetest_server.basics.limits import Limit

STUDY_BYTES = Limit("study_bytes", 120_000_000, "Bytes of one revision of a study: its subject, file, form and result.")
STUDY_FORM = Limit("study_form_length", 5_000_000, "Characters of a study's form.")
STUDY_NAME = Limit("study_name_length", 200, "Characters of a study's name, or of its file's.")
STUDY_REVISIONS = Limit("study_revisions", 1_000, "Revisions of one study.")
