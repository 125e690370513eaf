function check_psychtoolbox(folder)
% Draws each row of a set's manifest as a procedural Gabor, and fails unless the pixels are those of the set's files.
  Screen('Preference', 'SkipSyncTests', 2);
  Screen('Preference', 'Verbosity', 0);
  Screen('Preference', 'VisualDebugLevel', 0);
  Screen('Preference', 'ConserveVRAM', 64); % allows the software renderer
  window = Screen('OpenWindow', 0, 127);
  worst = 0;
  for row = read_manifest(fullfile(folder, 'manifest.csv'))
    ours = double(imread(fullfile(folder, row.file)));
    theirs = draw(window, row, row.angle);
    mirrored = draw(window, row, -row.angle);
    difference = max(abs(theirs(:) - ours(:)));
    worst = max(worst, difference);
    fprintf('angle %4g, phase %3g: r = %.4f, largest difference %g of 255; with -angle, r = %.3f\n', ...
            row.angle, row.phase, corr(ours(:), theirs(:)), difference, corr(ours(:), mirrored(:)));
  end
  Screen('CloseAll');
  assert(worst <= 3, 'Psychtoolbox draws something else');
end

function image = draw(window, row, angle)
  grey = row.background;
  [gabor, box] = CreateProceduralGabor(window, row.width, row.height, 0, [grey grey grey 0], 1, grey);
  Screen('FillRect', window, 255 * grey);
  Screen('DrawTexture', window, gabor, [], OffsetRect(box, 100 + row.x_position, 100 - row.y_position), angle, ...
         [], [], [], [], kPsychDontDoRotation, [row.phase + 90, row.frequency, row.sigma, row.contrast, 1, 0, 0, 0]);
  image = Screen('GetImage', window, OffsetRect(box, 100, 100), 'backBuffer');
  image = double(image(:, :, 1));
end

function rows = read_manifest(path)
  lines = strsplit(strtrim(fileread(path)), "\n");
  names = strsplit(lines{1}, ',');
  for i = 2:numel(lines)
    cells = strsplit(lines{i}, ',');
    cells(2:end) = num2cell(str2double(cells(2:end)));
    rows(i - 1) = cell2struct(cells, names, 2);
  end
end
