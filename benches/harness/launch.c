/* Runs a command under limits, and writes its seconds, CPU seconds, peak KiB and signal to a file.
 * Usage: launch REPORT SECONDS BYTES COMMAND...
 * A child's peak memory starts at its parent's, so the parent has to be this small. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

static double seconds(struct timeval time) { return time.tv_sec + time.tv_usec / 1e6; }

int main(int count, char **arguments) {
    FILE *report = count > 4 ? fopen(arguments[1], "we") : NULL;
    if (!report) return 127;
    double began = now();
    pid_t child = fork();
    if (child == 0) {
        rlim_t bytes = strtoull(arguments[3], NULL, 10);
        alarm(atoi(arguments[2])); /* It outlives exec. */
        if (setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes}) == 0)
            execvp(arguments[4], arguments + 4);
        perror(arguments[4]);
        _exit(127);
    }
    int status;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) < 0) return 127;
    fprintf(report, "%f %f %ld %d\n", now() - began, seconds(usage.ru_utime) + seconds(usage.ru_stime),
            usage.ru_maxrss, WIFSIGNALED(status) ? WTERMSIG(status) : 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 126;
}
