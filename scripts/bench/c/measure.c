/* measure: runs a command, and writes what it cost to descriptor 3:
 *
 *   WALL_NS CPU_NS PEAK_BYTES READ_BYTES
 *
 * A child's ru_maxrss starts at the size of the process that forked it, so the
 * parent has to be as small as this one. READ_BYTES is 0 without /proc.
 */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#ifdef __APPLE__
enum { RSS_UNIT = 1 };
#else
enum { RSS_UNIT = 1024 };
#endif

static long long now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec * 1000000000LL + t.tv_nsec;
}

static long long nanos(struct timeval t) { return t.tv_sec * 1000000000LL + t.tv_usec * 1000LL; }

static long long bytes_read(pid_t pid) {
  char path[40];
  long long n = 0;
  snprintf(path, sizeof path, "/proc/%d/io", (int)pid);
  FILE *f = fopen(path, "r");
  if (!f) return 0;
  if (fscanf(f, "rchar: %lld", &n) != 1) n = 0;
  fclose(f);
  return n;
}

int main(int argc, char **argv) {
  if (argc < 2) return fputs("usage: measure COMMAND... 3> report\n", stderr), 2;
  long long start = now();
  pid_t pid = fork();
  if (pid < 0) return perror("measure: fork"), 1;
  if (pid == 0) {
    close(3);
    execvp(argv[1], argv + 1);
    perror(argv[1]);
    _exit(127);
  }

  /* WNOWAIT leaves the child in /proc for long enough to ask what it read. */
  siginfo_t info;
  if (waitid(P_PID, pid, &info, WEXITED | WNOWAIT)) return perror("measure: waitid"), 1;
  long long wall = now() - start, bytes = bytes_read(pid);

  int status;
  struct rusage use;
  if (wait4(pid, &status, 0, &use) < 0) return perror("measure: wait4"), 1;
  dprintf(3, "%lld %lld %lld %lld\n", wall, nanos(use.ru_utime) + nanos(use.ru_stime),
          (long long)use.ru_maxrss * RSS_UNIT, bytes);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
