// Prints the tables that the arguments name, or all of them. Run it from the project's root.

#include <nurbsx.h>

#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Standard_Failure.hxx>
#include <Standard_Version.hxx>
#include <algorithm>
#include <cstdio>
#include <exception>
#include <string>
#include <vector>

#include "tables.hpp"

struct Table {
    std::string name;
    bool (*print)();
};

int main(int count, char **arguments) try {
    const std::vector<Table> all = {
        {"splines", print_splines}, {"primitives", print_primitives}, {"queries", print_queries},
        {"rays", print_rays},       {"assembly", print_assembly},     {"threads", print_threads},
    };
    std::vector<Table> chosen;
    for (int i = 1; i < count; i++) {
        const auto named = std::find_if(all.begin(), all.end(), [&](const Table &table) { return table.name == arguments[i]; });
        if (named == all.end()) {
            fprintf(stderr, "There is no table \"%s\". The tables are:", arguments[i]);
            for (const Table &table : all) fprintf(stderr, " %s", table.name.c_str());
            fprintf(stderr, "\n");
            return 2;
        }
        chosen.push_back(*named);
    }

    // Open CASCADE would print its statistics among the tables.
    Message::DefaultMessenger()->ChangePrinters().Clear();
    printf("nurbsx %s, Open CASCADE %s\n", nurbsx_version(), OCC_VERSION_COMPLETE);
    int failed = 0;
    for (const Table &table : chosen.empty() ? all : chosen) {
        printf("\n");
        const bool has_passed = table.print();
        fflush(stdout);
        if (!has_passed) failed++, fprintf(stderr, "The table \"%s\" failed its checks.\n", table.name.c_str());
    }
    return failed > 0;
} catch (const std::exception &error) {
    fprintf(stderr, "%s\n", error.what());
    return 1;
} catch (const Standard_Failure &error) {
    fprintf(stderr, "Open CASCADE: %s %s\n", error.DynamicType()->Name(), error.GetMessageString());
    return 1;
}
