# Bundles the monitor's page, and lists its files in page_files.
find_program(NPM npm REQUIRED)
set(modules ${PROJECT_SOURCE_DIR}/node_modules)
set(bundle ${PROJECT_BINARY_DIR}/web)
file(GLOB_RECURSE web_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/src/*)

# Every build folder shares the modules, and a new one must not take them from under another.
add_custom_command(
  OUTPUT ${modules}/.package-lock.json
  COMMAND test node_modules/.package-lock.json -nt package-lock.json ||
          ${NPM} ci --silent --no-audit --no-fund
  DEPENDS ${PROJECT_SOURCE_DIR}/package-lock.json
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
add_custom_command(
  OUTPUT ${bundle}/monitor.js ${bundle}/monitor.css
  COMMAND ${modules}/.bin/esbuild monitor=${CMAKE_CURRENT_LIST_DIR}/src/main.tsx --bundle --minify
          --target=es2022 --log-level=warning --outdir=${bundle}
  DEPENDS ${web_sources} ${modules}/.package-lock.json ${PROJECT_SOURCE_DIR}/tsconfig.json)

set(page_files ${CMAKE_CURRENT_LIST_DIR}/index.html ${CMAKE_CURRENT_LIST_DIR}/icon.svg
               ${bundle}/monitor.js ${bundle}/monitor.css)
