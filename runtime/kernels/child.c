#include "kernels/child.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/disk.h"
#include "base/memory.h"

extern char **environ;

void child_add(Child *child, const char *word) {
    APPEND(child->words, child->count, format_text("%s", word));
}

void child_add_each(Child *child, const char *words) {
    while (*(words += strspn(words, " "))) {
        int length = (int)strcspn(words, " ");
        APPEND(child->words, child->count, format_text("%.*s", length, words));
        words += length;
    }
}

/* MPI's libraries do not all survive a fork, and not every posix_spawn can change the folder. */
bool child_start(Child *child, const char *folder) {
    APPEND(child->words, child->count, NULL);
    child->log = format_text("%s/logXXXXXX", folder);
    int log = mkstemp(child->log), here = open(".", O_RDONLY | O_CLOEXEC);
    int error = log < 0 || here < 0 || chdir(folder) ? errno : 0;
    if (!error) {
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
        posix_spawn_file_actions_adddup2(&actions, log, STDOUT_FILENO);
        posix_spawn_file_actions_adddup2(&actions, log, STDERR_FILENO);
        error = posix_spawnp(&child->id, child->words[0], &actions, NULL, child->words, environ);
        posix_spawn_file_actions_destroy(&actions);
        if (fchdir(here) != 0)
            fail_alone(EXIT_RUN_FAILED, NOWHERE, "cannot return to the current folder");
    }
    close(log);
    close(here);
    child->id = error ? 0 : child->id;
    errno = error;
    return !error;
}

bool child_finish(Child *child, char **printed) {
    int status = -1;
    size_t size;
    while (child->id > 0 && waitpid(child->id, &status, 0) < 0 && errno == EINTR)
        continue;
    *printed = child->log ? disk_read(child->log, 1 << 24, &size) : NULL;
    if (!*printed)
        *printed = NEW(char, 1);
    else if (size > 0 && (*printed)[size - 1] == '\n')
        (*printed)[size - 1] = '\0';
    for (int i = 0; i < child->count; i++)
        free(child->words[i]);
    free(child->words);
    free(child->log);
    *child = (Child){0};
    return status == 0;
}
