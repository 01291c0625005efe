/* Answer a generator's order file with a contract file. The exit status is 1 if the contract has an error. */
#include <stdio.h>

#include "blha.h"

int main(int count, char **arguments) {
    int status = 0;
    if (count == 3) OLP_Order(arguments[1], arguments[2], &status);
    else fputs("usage: blha_order ORDER CONTRACT\n", stderr);
    return !status;
}
