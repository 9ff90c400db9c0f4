plimsoll_library(journal
  SOURCES audit.cc audit_actions.cc backup.cc data_folder.cc database.cc head_file.cc history.cc
          journal_writer.cc log_files.cc recovery.cc scratch_archive.cc store.cc stored_form.cc
          write_ahead_log.cc
  PUBLIC plimsoll_common
  PRIVATE ${ROCKSDB})
