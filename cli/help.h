/* What --help and --version print, all of it drawn from the commands' declarations. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include <stdio.h>

#include "cli/command.h"

void help_print_overview(FILE *out);
void help_print_command(const command *subject);
void help_print_version(void);

#endif
