# Runs while installing. The program itself prints its man page and its completion scripts.
# `relocus` is the command that runs it, `build` is the build folder, and `data` and `man` are where
# they go.

# Pipes what the program prints for ARGN into a file, and installs that.
function(install_printed name folder)
  execute_process(COMMAND ${relocus} ${ARGN} OUTPUT_FILE "${drafts}/${name}" COMMAND_ERROR_IS_FATAL ANY)
  cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}/")
  file(INSTALL "${drafts}/${name}" DESTINATION "${folder}")
  set(CMAKE_INSTALL_MANIFEST_FILES "${CMAKE_INSTALL_MANIFEST_FILES}" PARENT_SCOPE)
endfunction()

# Debian's zsh looks in one folder under /usr, and in another under /usr/local.
if(CMAKE_INSTALL_PREFIX MATCHES "/usr$")
  set(zsh_folder vendor-completions)
else()
  set(zsh_folder site-functions)
endif()

# Two installations may run at once.
string(RANDOM LENGTH 12 suffix)
set(drafts "${build}/help-${suffix}")
file(MAKE_DIRECTORY "${drafts}")
install_printed(relocus.1.gz "${man}/man1" manual COMMAND gzip -9n)
install_printed(relocus "${data}/bash-completion/completions" completion bash)
install_printed(_relocus "${data}/zsh/${zsh_folder}" completion zsh)
install_printed(relocus.fish "${data}/fish/vendor_completions.d" completion fish)
file(REMOVE_RECURSE "${drafts}")
