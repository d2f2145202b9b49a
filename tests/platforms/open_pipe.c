/*
 * Runs the command line in its argument on a Windows pipe that gives one line and stays open.
 * Prints the command's exit status to standard error.
 */

#include <stdio.h>
#include <windows.h>

int main(int argc, char **argv) {
    SECURITY_ATTRIBUTES inherited = {sizeof inherited, NULL, TRUE};
    STARTUPINFOA start = {.cb = sizeof start, .dwFlags = STARTF_USESTDHANDLES};
    PROCESS_INFORMATION child;
    HANDLE write_end;
    DWORD count, status;
    start.hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE);
    start.hStdError = GetStdHandle(STD_ERROR_HANDLE);
    SetHandleInformation(start.hStdOutput, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    SetHandleInformation(start.hStdError, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    if (argc != 2 || !CreatePipe(&start.hStdInput, &write_end, &inherited, 0) ||
        !WriteFile(write_end, "one line\n", 9, &count, NULL) ||
        !CreateProcessA(NULL, argv[1], NULL, NULL, TRUE, 0, NULL, NULL, &start, &child) ||
        WaitForSingleObject(child.hProcess, 60000) != WAIT_OBJECT_0 ||
        !GetExitCodeProcess(child.hProcess, &status)) {
        return 1;
    }
    fprintf(stderr, "%lx\n", status);
    return 0;
}
